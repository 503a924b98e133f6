// Takes a sheet that is pasted, dropped or picked. The server reads it.
import { Problem, call } from "./client.js";
import { byId, counted, say, typed } from "./dom.js";
import { SIDES } from "./places.js";

/**
 * @typedef {import("./places.js").Entry} Entry
 * @typedef {{name: string, content: Blob}} Source
 *
 * @typedef {import("./places.js").Where & {amount: number, id?: string, cost?: number,
 *                                          penalty?: number}} SheetEntry
 * @typedef {{supply: SheetEntry[], demand: SheetEntry[],
 *            warnings?: import("./client.js").Warning[]}} Sheet
 */

const PASTED = "pasted cells";

/**
 * The server names the flags that settle a matter, and here the dialog stands for them.
 * @param {string} message
 */
function inPageTerms(message) {
  return message.replaceAll("--sheet-columns ", "Sheet… › Columns: ")
    .replace(" (--supply or --demand)", "");
}

/**
 * @param {Sheet} sheet
 * @returns {Entry[]}
 */
function entriesOf(sheet) {
  return SIDES.flatMap((side) => sheet[side].map(({ amount, id, cost, penalty, ...where }) => (
    { side, where, amount, label: id, price: cost ?? penalty })));
}

export class SheetReader {
  /** @param {(entries: Entry[], doubts: string[], summary: string) => void} take */
  constructor(take) {
    this.take = take;
    this.dialog = typed("sheet-dialog", HTMLDialogElement);
    this.cells = typed("sheet-cells", HTMLTextAreaElement);
    this.columns = typed("sheet-columns", HTMLInputElement);
    /** @type {Source | null} the file in the dialog, which goes before its text */
    this.file = null;

    byId("sheet").onclick = () => this.open("");
    byId("sheet-cancel").onclick = () => this.dialog.close();
    this.cells.oninput = () => this.hold(null);
    const picker = typed("sheet-file", HTMLInputElement);
    byId("sheet-pick").onclick = () => picker.click();
    picker.onchange = () => {
      for (const file of picker.files ?? []) this.hold({ name: file.name, content: file });
      picker.value = "";
    };
    byId("sheet-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.read(event.submitter?.getAttribute("value") ?? "amounts");
    });
    document.addEventListener("paste", (event) => this.paste(event));
    this.followDrags();
  }

  followDrags() {
    document.addEventListener("dragover", (event) => {
      event.preventDefault();
      document.body.classList.add("dropping");
    });
    document.addEventListener("dragleave", ({ relatedTarget }) => {
      if (!relatedTarget) document.body.classList.remove("dropping");
    });
    document.addEventListener("drop", (event) => {
      document.body.classList.remove("dropping");
      if (event.dataTransfer && this.receive(event.dataTransfer)) event.preventDefault();
    });
  }

  /** @param {ClipboardEvent} event */
  paste(event) {
    const { clipboardData: data } = event, text = data?.getData("text/plain").trim() ?? "";
    // A field keeps what is meant for it: a name, an amount, a token, or the dialog's cells.
    const typing = event.target instanceof HTMLInputElement && !/[\t\n]/.test(text);
    if (data && !typing && !document.querySelector("dialog[open]") && this.receive(data)) {
      event.preventDefault();
    }
  }

  /**
   * Spreadsheets copy a picture of their cells too, so text goes before files.
   * @param {DataTransfer} data
   * @returns {boolean} whether it held anything to read
   */
  receive(data) {
    const text = data.getData("text/plain");
    const files = [...data.files].filter(({ type }) => !type.startsWith("image/"));
    if (files.length) {
      this.readFiles(files);
    } else if (text.trim()) {
      this.cells.value = text;
      this.hold(null);
      this.readAtOnce();
    }
    return files.length > 0 || text.trim() !== "";
  }

  /** @param {File[]} files */
  async readFiles(files) {
    for (const file of files) {
      this.hold({ name: file.name, content: file });
      await this.readAtOnce();
    }
  }

  /** Ends once the sheet is read, or the user has dealt with the dialog that its fault opens. */
  async readAtOnce() {
    if (this.dialog.open) return;
    this.columns.value = "";
    await this.read("amounts");
    if (!this.dialog.open) return;
    await new Promise((resolve) => this.dialog.addEventListener("close", resolve, { once: true }));
  }

  /** @param {Source | null} file */
  hold(file) {
    this.file = file;
    if (file) this.cells.value = "";
    say("sheet-name", file?.name ?? "");
    say("sheet-error", "");
  }

  /** @param {string} error */
  open(error) {
    say("sheet-error", error);
    if (!this.dialog.open) this.dialog.showModal();
  }

  /** @param {string} as "amounts", "supply" or "demand" */
  async read(as) {
    const { name, content } = this.file ?? { name: PASTED, content: new Blob([this.cells.value]) };
    const query = new URLSearchParams({ as, name, columns: this.columns.value });
    byId("sheet-form").setAttribute("aria-busy", "true");
    try {
      /** @type {Sheet} */
      const sheet = await call(`v1/sheet?${query}`, null, content);
      const counts = SIDES.filter((side) => sheet[side].length)
        .map((side) => `${counted(sheet[side].length, "place")} of ${side}`);
      this.dialog.close();
      this.take(entriesOf(sheet), (sheet.warnings ?? []).map(({ detail }) => inPageTerms(detail)),
                `Read ${counts.join(" and ")} from ${name}.`);
    } catch (error) {
      say("notice", "");
      this.open(error instanceof Problem ? inPageTerms(error.message) : String(error));
    }
    byId("sheet-form").setAttribute("aria-busy", "false");
  }
}
