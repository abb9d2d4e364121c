//! Quake3e's conditions, which choose stages by cvars: `if ( $r_vertexLight == 0 ) { ... } else { ... }`.

use super::arguments::Parser;

/// `if`, `elif` and `else`. Each decides on the one stage or line after it.
#[derive(Default)]
pub(super) struct Branches {
    /// `None` outside a chain of them.
    is_decided: Option<bool>,
}

impl Branches {
    pub fn enter(&mut self, parser: &mut Parser, keyword: &str) {
        let is_decided = match (keyword, self.is_decided.take()) {
            ("if", _) => false,
            (_, Some(is_decided)) => is_decided,
            (_, None) => return parser.report("follows no 'if'"),
        };
        let holds = keyword == "else" || condition(parser).unwrap_or(false);
        if keyword != "else" {
            self.is_decided = Some(is_decided || holds);
        }
        if is_decided || !holds {
            skip_branch(parser);
        }
    }
}

fn skip_branch(parser: &mut Parser) {
    match parser.tokens.clone().next() {
        Some("{") => parser.tokens.skip_block(),
        Some("}") | None => {}
        Some(_) => {
            parser.tokens.next();
            parser.tokens.skip_arguments();
        }
    }
}

/// Comparisons of whole numbers and `$cvars`, joined by `&&` and `||` from left to right, in one pair of parentheses.
fn condition(parser: &mut Parser) -> Option<bool> {
    let mut text = String::new();
    while !text.ends_with(')') {
        text += parser.word()?;
    }
    let Some(inside) = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) else {
        return parser.reject(&text);
    };
    let mut holds = false;
    for alternative in inside.split("||") {
        for (index, term) in alternative.split("&&").enumerate() {
            let value = comparison(parser, term)?;
            // As in Quake3e, `&&` binds no tighter than `||`.
            holds = if index == 0 { holds || value } else { holds && value };
        }
    }
    Some(holds)
}

fn comparison(parser: &mut Parser, term: &str) -> Option<bool> {
    let split = |operator| term.split_once(operator).map(|(left, right)| (left, operator, right));
    let (left, operator, right) =
        ["==", "!=", ">=", "<=", ">", "<"].into_iter().find_map(split).unwrap_or((term, "!=", "0"));
    let mut value = |word: &str| match word.strip_prefix('$') {
        Some(name) => Some((parser.cvar)(name)),
        None => word.parse().ok().or_else(|| parser.reject(word)),
    };
    let order = value(left)?.cmp(&value(right)?);
    Some(match operator {
        "==" => order.is_eq(),
        "!=" => order.is_ne(),
        ">=" => order.is_ge(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        _ => order.is_lt(),
    })
}
