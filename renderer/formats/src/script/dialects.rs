//! What other renderers of the family have added to the language: ioquake3's `opengl2`, OpenArena's own, Quake3e's and
//! Enemy Territory's.

use super::arguments::Parser;

/// The parts of a definition that the stock language has no words for.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extensions {
    /// Stands for the stages of a definition that has none.
    pub implicit: Option<Implicit>,
    /// Each `tcMod atlas`. Among its stage's modifiers it is a scale to the first cell.
    pub atlases: Vec<Atlas>,
    /// `novlcollapse`: `r_vertexLight` leaves its stages as they are.
    pub keeps_stages: bool,
    /// The image of a `stage normalMap` or its like.
    pub normal_map: Option<String>,
    /// Whether that is a `stage normalParallaxMap`, whose alpha is a height.
    pub has_parallax: bool,
    /// The image of a `stage specularMap`.
    pub specular_map: Option<String>,
}

/// `implicitMap`, `implicitMask` or `implicitBlend`: the stages that an image without a script gets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Implicit {
    /// `None` for the image with the material's own name.
    pub image: Option<String>,
    /// What the image's alpha does.
    pub alpha: ImplicitAlpha,
}

/// Which of the three keywords it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the keywords'")]
pub enum ImplicitAlpha {
    Map,
    Mask,
    Blend,
}

/// `tcMod atlas MODE FIRST RATE COLUMNS ROWS`: an image cut into cells that are shown in turn, row after row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atlas {
    /// An index into the script's stages.
    pub stage: usize,
    /// An index into that stage's modifiers.
    pub modifier: usize,
    /// The cell follows the entity's alpha instead of the time.
    pub follows_alpha: bool,
    /// The cell at time 0.
    pub first: f32,
    /// Cells a second.
    pub rate: f32,
    /// Columns and rows, at least one of each.
    pub cells: [u16; 2],
}

/// Keywords inside a stage that change nothing in the classic picture: programs, their textures, and `opengl2`'s gloss.
pub(super) fn is_ignored_in_stage(keyword: &str) -> bool {
    const IGNORED: &str = "program vertexprogram fragmentprogram normalmap specmap shadeballmap mipoffset nomipmaps rgbmod \
        dlight gloss roughness specularexponent specularreflectance specularscale normalscale parallaxdepth";
    let extra_texture = keyword.strip_suffix(['2', '3', '4', '5', '6', '7']);
    matches!(extra_texture, Some("map" | "clampmap" | "animmap" | "clampanimmap" | "videomap"))
        || IGNORED.split(' ').any(|ignored| ignored == keyword)
}

/// Quake3e's `if`, `elif` and `else`. Each decides on the one stage or line after it.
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
