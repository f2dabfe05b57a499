// A link opens the fold that it points at, and printing opens them all, also where a browser would not by itself.
{
  const folds = [...document.querySelectorAll("details")];
  const reveal = () => document.getElementById(location.hash.slice(1))?.closest("details")?.setAttribute("open", "");
  let closed = [];
  addEventListener("hashchange", reveal);
  addEventListener("beforeprint", () => (closed = folds.filter((fold) => !fold.open)).forEach((fold) => (fold.open = true)));
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)));
  reveal();
}
