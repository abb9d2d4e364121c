//! Splitting text into commands, each a list of words.

pub type Command = Vec<String>;

/// Each `+word` starts a command. What comes before the first is a map.
pub fn from_arguments(arguments: &[String]) -> Vec<Command> {
    let mut commands: Vec<Command> = Vec::new();
    for argument in arguments {
        // `+2` is a number, not a command.
        if let Some(text) = argument.strip_prefix('+').filter(|name| name.starts_with(char::is_alphabetic)) {
            commands.extend(from_text(text));
        } else if let Some(command) = commands.last_mut() {
            command.push(argument.clone());
        } else {
            commands.push(vec!["map".into(), argument.clone()]);
        }
    }
    commands
}

/// Lines and semicolons end commands, quotes keep words together, and `//` starts a comment.
pub fn from_text(text: &str) -> Vec<Command> {
    let mut commands = Vec::new();
    for mut rest in text.lines() {
        let mut command = Vec::new();
        loop {
            rest = rest.trim_start();
            if rest.is_empty() || rest.starts_with("//") {
                break;
            } else if let Some(after) = rest.strip_prefix(';') {
                commands.push(std::mem::take(&mut command));
                rest = after;
                continue;
            }
            let (word, after) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
                None => rest.split_at(rest.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(rest.len())),
            };
            command.push(word.to_owned());
            rest = after;
        }
        commands.push(command);
    }
    commands.retain(|command| !command.is_empty());
    commands
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_keep_their_spaces_and_signs() {
        let arguments = ["my maps/a;b.bsp", "+setviewpos", "-1", "+2", "3", "+quit"].map(String::from);
        assert_eq!(
            from_arguments(&arguments),
            [vec!["map", "my maps/a;b.bsp"], vec!["setviewpos", "-1", "+2", "3"], vec!["quit"]]
        );
    }

    #[test]
    fn text_has_quotes_semicolons_and_comments() {
        assert_eq!(
            from_text("seta a \"x; y\";b\r\n// no\n\n c \"\" // no"),
            [vec!["seta", "a", "x; y"], vec!["b"], vec!["c", ""]]
        );
    }
}
