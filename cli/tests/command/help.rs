//! Help, completions, colour and pipes.

use crate::folder::{Folder, Ran};

/// The commands that a page of help lists.
fn commands(help: &str) -> Vec<&str> {
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = listed.take_while(|line| !line.is_empty()).filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").collect()
}

#[test]
fn every_command_has_an_example_whose_arguments_are_accepted() {
    let folder = Folder::with("a.p", "stp");
    let (mut pages, mut examples) = (vec![String::new()], 0);
    while let Some(command) = pages.pop() {
        let help = folder.run(&format!("{command} --help"), "").stdout;
        pages.extend(commands(&help).iter().map(|inner| format!("{command} {inner}")));
        let example = help.split_once("Example:\n  pmachine ").and_then(|(_, rest)| rest.lines().next());
        let example = example.unwrap_or_else(|| panic!("`pmachine{command}` has no example"));
        assert!(command.split_whitespace().all(|word| example.contains(word)), "{example}");
        // No real port may be opened.
        let arguments = example.split(" > ").next().unwrap().replace("/dev/ttyACM0", "no-such-port");
        let ran = folder.run(&arguments, "");
        assert!(!ran.stderr.contains("--help"), "{example}: {}", ran.stderr);
        examples += 1;
    }
    assert!(examples >= 13, "only {examples} pages were found");
}

#[test]
fn each_shell_has_completions() {
    let folder = Folder::with("a.p", "stp");
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = folder.run(&format!("completions {shell}"), "").stdout;
        assert!(["upload", "strip", "fuel"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn colour_is_for_a_terminal_or_for_whoever_asks() {
    let folder = Folder::with("wrong.p", "nonsense");
    for arguments in ["run wrong.p", "--help", "launch"] {
        let is_coloured = |variables: &[&str]| {
            let mut command = folder.command(arguments);
            command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
            let ran = Ran::of(command.envs(variables.iter().map(|name| (name, "1"))).spawn().unwrap());
            (ran.stdout + &ran.stderr).contains('\x1b')
        };
        assert!(!is_coloured(&[]), "{arguments}");
        assert!(is_coloured(&["CLICOLOR_FORCE"]), "{arguments}");
        assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]), "{arguments}");
    }
}

#[test]
fn every_command_ends_quietly_when_nobody_reads_its_output() {
    let folder = Folder::with("a.p", "ldc i 1|out i|stp");
    for arguments in ["run a.p", "dis a.p", "info a.p", "build a.p --emit pcode", "completions zsh", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Ran::of(folder.command(arguments).stdout(writer).spawn().unwrap()).succeeds_with("");
    }
}
