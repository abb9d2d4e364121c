//! The keywords inside a stage.

use super::arguments::Parser;
use super::{Alpha, AlphaTest, Blend, Colour, Coordinates, Factor, Modifier, Stage, StageImage, Wave};
use crate::limits;
use glam::{Affine2, Vec2};

/// A stage, with the fields whose defaults depend on other fields still open.
#[derive(Default)]
struct Draft {
    stage: Stage,
    image: Option<StageImage>,
    coordinates: Option<Coordinates>,
    colour: Option<Colour>,
}

/// Reads up to the closing brace. `None` if the stage has no image.
pub(super) fn parse(parser: &mut Parser) -> Option<Stage> {
    let mut draft = Draft::default();
    while let Some(keyword) = parser.keyword() {
        if apply(parser, &keyword, &mut draft).is_none() {
            parser.tokens.skip_arguments();
        }
    }
    let Draft { mut stage, image, coordinates, colour } = draft;
    if image.is_none() {
        parser.report("ends a stage that has no image; the stage is ignored");
    }
    stage.image = image?;
    let natural = if stage.image == StageImage::Lightmap { Coordinates::Lightmap } else { Coordinates::Texture };
    stage.coordinates = coordinates.unwrap_or(natural);
    let adds_light = matches!(stage.blend.source, Factor::One | Factor::SrcAlpha);
    stage.colour = colour.unwrap_or(if adds_light { Colour::IdentityLighting } else { Colour::Identity });
    stage.depth_write |= stage.blend == Blend::REPLACE;
    Some(stage)
}

/// `None` if the rest of the line is to be skipped.
fn apply(parser: &mut Parser, keyword: &str, draft: &mut Draft) -> Option<()> {
    let stage = &mut draft.stage;
    match keyword {
        "map" | "clampmap" | "animmap" | "videomap" => {
            stage.line = parser.tokens.line();
            draft.image = Some(image(parser, keyword)?);
        }
        "blendfunc" => stage.blend = blend(parser)?,
        "rgbgen" => {
            draft.colour = Some(colour(parser)?);
            if draft.colour == Some(Colour::Vertex) && stage.alpha == Alpha::Identity {
                stage.alpha = Alpha::Vertex;
            }
        }
        "alphagen" => stage.alpha = alpha(parser)?,
        "tcgen" | "texgen" => draft.coordinates = Some(coordinates(parser)?),
        "tcmod" => {
            let modifier = modifier(parser)?;
            parser.push_within(&mut stage.modifiers, modifier, limits::MODIFIERS);
            return None;
        }
        "alphafunc" => {
            stage.alpha_test = match parser.lower_word()?.as_str() {
                "gt0" => Some(AlphaTest::AboveZero),
                "lt128" => Some(AlphaTest::BelowHalf),
                "ge128" => Some(AlphaTest::AtLeastHalf),
                other => parser.reject(other),
            }
        }
        "depthfunc" => {
            stage.depth_equal = match parser.lower_word()?.as_str() {
                "equal" => true,
                "lequal" => false,
                other => parser.reject(other)?,
            }
        }
        "depthwrite" => stage.depth_write = true,
        "detail" => stage.detail = true,
        "{" => {
            parser.report("opens a block inside a stage; the block is ignored");
            parser.tokens.find(|&token| token == "}");
        }
        _ => parser.skip_unknown(keyword),
    }
    Some(())
}

fn image(parser: &mut Parser, keyword: &str) -> Option<StageImage> {
    let rate = if keyword == "animmap" { parser.number()? } else { 0.0 };
    let first = parser.word()?;
    Some(match first.to_ascii_lowercase().as_str() {
        "$lightmap" => StageImage::Lightmap,
        "$whiteimage" | "*white" => StageImage::White,
        _ if keyword == "videomap" => StageImage::Video(first.to_owned()),
        _ => {
            let mut names = vec![first.to_owned()];
            while keyword == "animmap"
                && let Some(name) = parser.tokens.argument()
            {
                parser.push_within(&mut names, name.to_owned(), limits::ANIMATION_FRAMES);
            }
            StageImage::Files { names, rate, clamp: keyword == "clampmap" }
        }
    })
}

fn blend(parser: &mut Parser) -> Option<Blend> {
    Some(match parser.lower_word()?.as_str() {
        "add" => Blend::ADD,
        "filter" => Blend::FILTER,
        "blend" => Blend::ALPHA,
        source => {
            let source = factor(parser, source, true);
            let destination = parser.lower_word()?;
            Blend { source, destination: factor(parser, &destination, false) }
        }
    })
}

/// A factor that OpenGL 1 does not allow on its side counts as `GL_ONE`, and content relies on that.
fn factor(parser: &mut Parser, word: &str, is_source: bool) -> Factor {
    match (word, is_source) {
        ("gl_zero", _) => Factor::Zero,
        ("gl_one", _) => Factor::One,
        ("gl_src_alpha", _) => Factor::SrcAlpha,
        ("gl_one_minus_src_alpha", _) => Factor::OneMinusSrcAlpha,
        ("gl_dst_alpha", _) => Factor::DstAlpha,
        ("gl_one_minus_dst_alpha", _) => Factor::OneMinusDstAlpha,
        ("gl_dst_color", true) => Factor::DstColour,
        ("gl_one_minus_dst_color", true) => Factor::OneMinusDstColour,
        ("gl_src_alpha_saturate", true) => Factor::SrcAlphaSaturate,
        ("gl_src_color", false) => Factor::SrcColour,
        ("gl_one_minus_src_color", false) => Factor::OneMinusSrcColour,
        _ => parser.reject(word).unwrap_or(Factor::One),
    }
}

fn colour(parser: &mut Parser) -> Option<Colour> {
    Some(match parser.lower_word()?.as_str() {
        "identity" => Colour::Identity,
        "identitylighting" => Colour::IdentityLighting,
        "const" => Colour::Constant(parser.vector().unwrap_or_default()),
        "wave" => Colour::Wave(parser.wave().unwrap_or_default()),
        "entity" => Colour::Entity,
        "oneminusentity" => Colour::OneMinusEntity,
        "vertex" => Colour::Vertex,
        "exactvertex" => Colour::ExactVertex,
        "oneminusvertex" => Colour::OneMinusVertex,
        "lightingdiffuse" => Colour::Diffuse,
        other => parser.reject(other)?,
    })
}

fn alpha(parser: &mut Parser) -> Option<Alpha> {
    Some(match parser.lower_word()?.as_str() {
        "identity" => Alpha::Identity,
        "const" => Alpha::Constant(parser.number().unwrap_or(0.0)),
        "wave" => Alpha::Wave(parser.wave().unwrap_or_default()),
        "entity" => Alpha::Entity,
        "oneminusentity" => Alpha::OneMinusEntity,
        "vertex" => Alpha::Vertex,
        "oneminusvertex" => Alpha::OneMinusVertex,
        "lightingspecular" => Alpha::Specular,
        "portal" => Alpha::Portal(parser.number().unwrap_or(256.0)),
        other => parser.reject(other)?,
    })
}

fn coordinates(parser: &mut Parser) -> Option<Coordinates> {
    Some(match parser.lower_word()?.as_str() {
        "texture" | "base" => Coordinates::Texture,
        "lightmap" => Coordinates::Lightmap,
        "environment" => Coordinates::Environment,
        "vector" => Coordinates::Vectors([parser.vector()?, parser.vector()?]),
        other => parser.reject(other)?,
    })
}

fn modifier(parser: &mut Parser) -> Option<Modifier> {
    Some(match parser.lower_word()?.as_str() {
        "scale" => Modifier::Transform(Affine2::from_scale(Vec2::from_array(parser.numbers()?))),
        "transform" => Modifier::Transform(Affine2::from_cols_array(&parser.numbers()?)),
        "scroll" => Modifier::Scroll(Vec2::from_array(parser.numbers()?)),
        "entitytranslate" => Modifier::EntityScroll,
        "rotate" => Modifier::Rotate(parser.number()?),
        "stretch" => Modifier::Stretch(parser.wave()?),
        "turb" => {
            let [base, amplitude, phase, frequency] = parser.numbers()?;
            Modifier::Turbulence(Wave { base, amplitude, phase, frequency, ..Wave::default() })
        }
        other => parser.reject(other)?,
    })
}
