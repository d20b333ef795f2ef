/** Shows, at the top of a lesson's explanation, how the reader's prediction fared. */
export function followPrediction(page: Document): void {
  const show = () => {
    const choice = page.querySelector<HTMLInputElement>(".predict :checked");
    const verdict = page.querySelector<HTMLElement>(".verdict");
    if (!choice || !verdict) return;
    const isRight = choice.value === "right";
    verdict.dataset.right = String(isRight);
    verdict.textContent = `You predicted “${choice.labels?.[0]?.textContent?.trim()}”. ${isRight ? "That is right." : "That is not what happens."}`;
  };
  page.addEventListener("change", show);
  // The browser may bring a choice back after a reload.
  page.addEventListener("toggle", show, { capture: true });
}
