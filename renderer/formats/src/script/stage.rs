//! The keywords inside a stage.

use super::arguments::Parser;
use super::dialects::is_idle_in_stage;
use super::{AlphaFunc, AlphaGen, Atlas, Blend, Factor, RgbGen, Stage, StageImage, TcGen, TcMod, Wave};
use crate::limits;
use glam::{Affine2, Vec2};

/// With `depthFragment`, what is at least this opaque hides what is drawn later.
const DEPTH_FRAGMENT_ALPHA: f32 = 0.85;

#[derive(Clone, Copy, Default, PartialEq)]
enum Purpose {
    #[default]
    Colour,
    Normals,
    NormalsAndHeights,
    Specular,
    LightDirections,
}

/// A stage, with the fields whose defaults depend on other fields still open.
#[derive(Default)]
struct Draft {
    stage: Stage,
    image: Option<StageImage>,
    coordinates: Option<TcGen>,
    colour: Option<RgbGen>,
    purpose: Purpose,
    has_depth_fragment: bool,
    atlases: Vec<Atlas>,
}

/// Reads up to the closing brace, and answers the stages that it comes to. `index` is the first one's in its script.
pub(super) fn parse(parser: &mut Parser, index: usize) -> Vec<Stage> {
    let mut draft = Draft::default();
    while let Some(keyword) = parser.keyword() {
        if apply(parser, &keyword, &mut draft).is_none() {
            parser.tokens.skip_arguments();
        }
    }
    let Draft { mut stage, image, coordinates, colour, purpose, has_depth_fragment, atlases } = draft;
    if purpose != Purpose::Colour {
        let name = if let Some(StageImage::Files { names, .. }) = image { names.into_iter().next() } else { None };
        match purpose {
            Purpose::Specular => parser.extensions.specular_map = name,
            Purpose::Normals | Purpose::NormalsAndHeights => {
                parser.extensions.normal_map = name;
                parser.extensions.has_parallax = purpose == Purpose::NormalsAndHeights;
            }
            Purpose::Colour | Purpose::LightDirections => {}
        }
        return Vec::new();
    }
    let Some(image) = image else {
        parser.report("ends a stage that has no image; the stage is ignored");
        return Vec::new();
    };
    let is_lightmap = match &image {
        StageImage::Files { names, .. } => super::lightmap_number(&names[0]).is_some(),
        other => *other == StageImage::Lightmap,
    };
    stage.image = image;
    let natural = if is_lightmap { TcGen::Lightmap } else { TcGen::Texture };
    stage.coordinates = coordinates.unwrap_or(natural);
    let adds_light = matches!(stage.blend.source, Factor::One | Factor::SrcAlpha);
    stage.colour = colour.unwrap_or(if adds_light { RgbGen::IdentityLighting } else { RgbGen::Identity });
    stage.depth_write |= stage.blend == Blend::REPLACE;
    let depth_only = (has_depth_fragment && !stage.depth_write).then(|| Stage {
        blend: Blend { source: Factor::Zero, destination: Factor::One },
        alpha: AlphaGen::Constant(0.5 / DEPTH_FRAGMENT_ALPHA),
        alpha_test: Some(AlphaFunc::AtLeastHalf),
        depth_write: true,
        ..stage.clone()
    });
    let stages: Vec<_> = [stage].into_iter().chain(depth_only).collect();
    for stage in index..index + stages.len() {
        parser.extensions.atlases.extend(atlases.iter().map(|&atlas| Atlas { stage, ..atlas }));
    }
    stages
}

/// `None` if the rest of the line is to be skipped.
fn apply(parser: &mut Parser, keyword: &str, draft: &mut Draft) -> Option<()> {
    let stage = &mut draft.stage;
    match keyword {
        "map" | "clampmap" | "animmap" | "clampanimmap" | "videomap" | "screenmap" => {
            if parser.tokens.clone().argument().is_some_and(|name| name.eq_ignore_ascii_case("$deluxemap")) {
                draft.purpose = Purpose::LightDirections;
            }
            stage.line = parser.tokens.line();
            draft.image = Some(image(parser, keyword)?);
        }
        "blendfunc" => stage.blend = blend(parser)?,
        "rgbgen" => {
            draft.colour = Some(colour(parser)?);
            if draft.colour == Some(RgbGen::Vertex) && stage.alpha == AlphaGen::Identity {
                stage.alpha = AlphaGen::Vertex;
            }
        }
        "alphagen" => stage.alpha = alpha(parser)?,
        "tcgen" | "texgen" => draft.coordinates = Some(coordinates(parser)?),
        "tcmod" if parser.tokens.clone().argument().is_some_and(|kind| kind.eq_ignore_ascii_case("atlas")) => {
            parser.tokens.next();
            let [mode, first, rate, columns, rows] = parser.numbers()?;
            let cells = [columns, rows].map(|count| (count as u16).max(1));
            if stage.modifiers.len() < limits::MODIFIERS {
                draft.atlases.push(Atlas {
                    stage: 0,
                    modifier: stage.modifiers.len(),
                    follows_alpha: mode == 1.0,
                    first,
                    rate,
                    cells,
                });
            }
            let to_first_cell = Affine2::from_scale(Vec2::from(cells.map(f32::from)).recip());
            parser.push_within(&mut stage.modifiers, TcMod::Transform(to_first_cell), limits::MODIFIERS);
            return None;
        }
        "tcmod" => {
            let modifier = modifier(parser)?;
            parser.push_within(&mut stage.modifiers, modifier, limits::MODIFIERS);
            return None;
        }
        "alphafunc" => {
            stage.alpha_test = match parser.lower_word()?.as_str() {
                "gt0" => Some(AlphaFunc::AboveZero),
                "lt128" => Some(AlphaFunc::BelowHalf),
                "ge128" => Some(AlphaFunc::AtLeastHalf),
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
        "depthfragment" => draft.has_depth_fragment = true,
        "stage" => match parser.lower_word()?.as_str() {
            "diffusemap" => {}
            "normalmap" | "bumpmap" => draft.purpose = Purpose::Normals,
            "normalparallaxmap" | "bumpparallaxmap" => draft.purpose = Purpose::NormalsAndHeights,
            "specularmap" => draft.purpose = Purpose::Specular,
            other => parser.reject(other)?,
        },
        _ if is_idle_in_stage(keyword) => return None,
        "{" => {
            parser.report("opens a block inside a stage; the block is ignored");
            parser.tokens.find(|&token| token == "}");
        }
        _ => parser.skip_unknown(keyword),
    }
    Some(())
}

fn image(parser: &mut Parser, keyword: &str) -> Option<StageImage> {
    let is_animated = keyword.ends_with("animmap");
    let rate = if is_animated { parser.number()? } else { 0.0 };
    let first = parser.word()?;
    Some(match first.to_ascii_lowercase().as_str() {
        "$lightmap" => StageImage::Lightmap,
        "$whiteimage" | "*white" => StageImage::White,
        _ if keyword == "videomap" => StageImage::Video(first.to_owned()),
        _ => {
            let mut names = vec![first.to_owned()];
            while is_animated && let Some(name) = parser.tokens.argument() {
                parser.push_within(&mut names, name.to_owned(), limits::ANIMATION_FRAMES);
            }
            StageImage::Files { names, rate, clamp: keyword.starts_with("clamp") }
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

fn colour(parser: &mut Parser) -> Option<RgbGen> {
    Some(match parser.lower_word()?.as_str() {
        "identity" => RgbGen::Identity,
        "identitylighting" => RgbGen::IdentityLighting,
        "const" => RgbGen::Constant(parser.vector().unwrap_or_default()),
        "wave" => RgbGen::Wave(parser.wave().unwrap_or_default()),
        "entity" => RgbGen::Entity,
        "oneminusentity" => RgbGen::OneMinusEntity,
        "vertex" | "vertexlit" => RgbGen::Vertex,
        "exactvertex" | "exactvertexlit" => RgbGen::ExactVertex,
        "oneminusvertex" => RgbGen::OneMinusVertex,
        "lightingdiffuse" => RgbGen::Diffuse,
        "material" => {
            parser.tokens.skip_arguments();
            RgbGen::Diffuse
        }
        other => parser.reject(other)?,
    })
}

fn alpha(parser: &mut Parser) -> Option<AlphaGen> {
    Some(match parser.lower_word()?.as_str() {
        "identity" => AlphaGen::Identity,
        "const" => AlphaGen::Constant(parser.number().unwrap_or(0.0)),
        "wave" => AlphaGen::Wave(parser.wave().unwrap_or_default()),
        "entity" => AlphaGen::Entity,
        "oneminusentity" => AlphaGen::OneMinusEntity,
        "vertex" => AlphaGen::Vertex,
        "oneminusvertex" => AlphaGen::OneMinusVertex,
        "lightingspecular" => AlphaGen::Specular,
        "portal" => AlphaGen::Portal(parser.number().unwrap_or(256.0)),
        other => parser.reject(other)?,
    })
}

fn coordinates(parser: &mut Parser) -> Option<TcGen> {
    Some(match parser.lower_word()?.as_str() {
        "texture" | "base" | "eyeleft" | "eyeright" => TcGen::Texture,
        "lightmap" => TcGen::Lightmap,
        "environment" | "environmentwater" | "cel" | "celshading" => {
            if parser.tokens.clone().argument().is_some_and(|word| word.eq_ignore_ascii_case("firstperson")) {
                parser.tokens.next();
            }
            TcGen::Environment
        }
        "vector" => TcGen::Vectors([parser.vector()?, parser.vector()?]),
        other => parser.reject(other)?,
    })
}

fn modifier(parser: &mut Parser) -> Option<TcMod> {
    Some(match parser.lower_word()?.as_str() {
        "scale" => TcMod::Transform(Affine2::from_scale(Vec2::from_array(parser.numbers()?))),
        "transform" => TcMod::Transform(Affine2::from_cols_array(&parser.numbers()?)),
        "scroll" => TcMod::Scroll(Vec2::from_array(parser.numbers()?)),
        "entitytranslate" => TcMod::EntityScroll,
        "rotate" => TcMod::Rotate(parser.number()?),
        "stretch" => TcMod::Stretch(parser.wave()?),
        "turb" => {
            let [base, amplitude, phase, frequency] = parser.numbers()?;
            TcMod::Turbulence(Wave { base, amplitude, phase, frequency, ..Wave::default() })
        }
        other => parser.reject(other)?,
    })
}
