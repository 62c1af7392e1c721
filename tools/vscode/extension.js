// Starts `rulesdsl lsp` once a rulebook is open. The server does the rest, the colours of formulas too.
const path = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const FORMAT_LINE = /^["']?format["']?: *["']?\d+["']? *(#.*)?$/m;

let client;
let savedFiles;

function isRulebook(document) {
  if (document.languageId !== "yaml" || document.uri.scheme !== "file") return false;
  return path.basename(document.fileName) === "rulebook.yaml" || FORMAT_LINE.test(document.getText());
}

async function start() {
  if (client || !vscode.workspace.textDocuments.some(isRulebook)) return;
  const command = vscode.workspace.getConfiguration("rulesdsl").get("command");
  client = new LanguageClient(
    "rulesdsl",
    "rulesdsl",
    { command, args: ["lsp"] },
    { documentSelector: [{ scheme: "file", language: "yaml" }], synchronize: { fileEvents: savedFiles } },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      "rulesdsl did not start. Install it with its authoring extra, and put its full path in the setting rulesdsl.command.",
    );
  }
}

async function stop() {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.stop();
}

async function settingsChanged(change) {
  if (!change.affectsConfiguration("rulesdsl.command")) return;
  await stop();
  await start();
}

exports.activate = function (context) {
  savedFiles = vscode.workspace.createFileSystemWatcher("**/*.{yaml,yml}");
  context.subscriptions.push(
    savedFiles,
    vscode.workspace.onDidOpenTextDocument(start),
    vscode.workspace.onDidSaveTextDocument(start),
    vscode.workspace.onDidChangeConfiguration(settingsChanged),
  );
  return start();
};

exports.deactivate = stop;
