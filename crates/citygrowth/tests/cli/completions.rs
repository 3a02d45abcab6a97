use crate::support::Folder;

#[test]
fn each_shell_gets_the_commands_and_their_options() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (script, _) = folder.succeed(&format!("completions {shell}"));
        assert!(["citygrowth", "merge", "max-elevation"].iter().all(|word| script.contains(word)), "{shell}");
    }
    folder.fail("completions csh", "possible values: bash");
}
