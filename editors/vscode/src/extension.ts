// Starts `pmachine dap` for a debugging session, and fills in what a launch configuration leaves out.

import * as vscode from "vscode";

const TYPE = "pmachine";

/** With no `launch.json`, F5 debugs the open file. Paths start from the workspace's folder. */
function complete(folder: vscode.WorkspaceFolder | undefined, given: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const defaults = { type: TYPE, request: "launch", name: "Debug the script", program: "${file}", cwd: folder?.uri.fsPath };
  return { ...defaults, ...given };
}

function adapter(): vscode.DebugAdapterDescriptor {
  const command = vscode.workspace.getConfiguration(TYPE).get<string>("path") || "pmachine";
  return new vscode.DebugAdapterExecutable(command, ["dap"]);
}

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(TYPE, { resolveDebugConfiguration: complete }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, { createDebugAdapterDescriptor: adapter }),
  );
}
