// The rows of the panel's tables select things on the map, so they share its queue of clicks.

export function listenToRows(send) {
  const pick = ({ target }) => {
    const row = target.closest?.(".rn-table tr[data-selection]");
    if (row) send({ tool: "row", selection: JSON.parse(row.dataset.selection) });
  };
  // A click that ends a drag over text is someone copying a name or a place.
  document.addEventListener("click", (event) => getSelection().isCollapsed && pick(event));
  document.addEventListener("keydown", (event) => event.key === "Enter" && pick(event));
}
