//! Merging a material's layers into passes, so that each pixel is shaded once where the blends allow it.

use super::define::{layer, opaque};
use super::relief::{LightDirection, Relief};
use super::shape::{DeformShape, GEOMETRY, LayerShape, Output, Shape, Style, pipeline_blend};
use super::{Effect, Layer, Material, Role, Usage, builtin};
use vkarena_formats::script::{AlphaGen, Blend, Factor, RgbGen, Sides, Stage, StageImage, TcGen, sort};
use vkarena_vulkan::draw_list::{DepthTest, MAX_TEXTURES, State, Stencil, TextureId};

const BRIGHTEN: Blend = Blend { source: Factor::DstColour, destination: Factor::One };

/// The layers that an effect draws.
fn layers_for(material: &Material, effect: Effect, style: &Style) -> Vec<Layer> {
    let on_top = |role, texture: TextureId, blend, depth_equal| Layer {
        role,
        ..layer(Some(texture), Stage { blend, depth_equal, ..Stage::default() })
    };
    let is_opaque = material.sort <= sort::OPAQUE;
    let fog = (is_opaque || material.script.is_fog).then(|| on_top(Role::Fog, builtin::FOG, Blend::ALPHA, is_opaque));
    let mut layers = material.layers.clone();
    if let Some(lightmap) =
        layers.iter().position(|layer| layer.stage.image == StageImage::Lightmap).filter(|_| style.lightmap_only)
    {
        let first = layers[0].stage.clone();
        layers = vec![layers.swap_remove(lightmap)];
        (layers[0].stage.blend, layers[0].stage.depth_write, layers[0].stage.depth_equal) =
            (first.blend, first.depth_write, false);
    }
    match effect {
        Effect::Stages | Effect::Soft => layers,
        Effect::Geometry(receives) => {
            let first = material.layers.first().filter(|first| first.stage.alpha_test.is_some());
            let cut_out = first.map(|first| Layer {
                stage: Stage { blend: Blend::REPLACE, ..first.stage.clone() },
                relief: None,
                ..first.clone()
            });
            let stage = Stage { depth_equal: cut_out.is_some(), ..opaque(RgbGen::Identity) };
            cut_out.into_iter().chain([Layer { role: Role::Geometry(receives), ..layer(None, stage) }]).collect()
        }
        Effect::StagesInFog => layers.into_iter().chain(fog).collect(),
        Effect::Fog => fog.into_iter().collect(),
        Effect::Light => vec![on_top(Role::Light, builtin::LIGHT, BRIGHTEN, true)],
        Effect::AdditiveLight => vec![on_top(Role::Light, builtin::LIGHT, Blend::ADD, true)],
        Effect::Outline => vec![layer(None, opaque(RgbGen::Identity))],
        Effect::PixelLight => {
            let is_skin = |layer: &Layer| layer.stage.coordinates == TcGen::Texture && !layer.textures.is_empty();
            let skin = layers.into_iter().filter(is_skin).min_by_key(|layer| {
                (layer.relief.is_none(), layer.stage.blend == Blend::ADD, layer.stage.modifiers.len())
            });
            let Layer { stage, textures, atlases, relief, .. } = skin.unwrap_or(layer(None, Stage::default()));
            let stage = Stage { colour: RgbGen::Identity, alpha: AlphaGen::Identity, alpha_test: None, ..stage };
            let stage = Stage { blend: Blend::ADD, depth_equal: true, depth_write: false, ..stage };
            let relief = relief.map(|relief| Relief { light: LightDirection::Entity, ..relief });
            vec![Layer { stage, textures, role: Role::PixelLight, atlases, relief }]
        }
    }
}

/// The simplest blend that does the same. The stock frame buffer has no alpha, so its alpha reads as 1.
fn simplified(blend: Blend) -> Blend {
    let factor = |factor| match factor {
        Factor::DstAlpha => Factor::One,
        Factor::OneMinusDstAlpha | Factor::SrcAlphaSaturate => Factor::Zero,
        other => other,
    };
    match (factor(blend.source), factor(blend.destination)) {
        (Factor::Zero, Factor::SrcColour) => Blend::FILTER,
        (Factor::OneMinusDstColour, Factor::One) => {
            Blend { source: Factor::One, destination: Factor::OneMinusSrcColour }
        }
        (source, destination) => Blend { source, destination },
    }
}

fn output_of(blend: Blend) -> Output {
    let is_scalar = |factor| matches!(factor, Factor::Zero | Factor::One | Factor::SrcAlpha | Factor::OneMinusSrcAlpha);
    match (blend.source, blend.destination) {
        (Factor::One | Factor::SrcAlpha | Factor::OneMinusSrcAlpha, Factor::Zero) => Output::Opaque,
        (Factor::DstColour, Factor::Zero) | (Factor::Zero, Factor::OneMinusSrcColour) => Output::Filter,
        (source, destination) if is_scalar(source) && is_scalar(destination) => Output::Over,
        _ => Output::Single,
    }
}

/// Whether `next` can be computed in the same shader as the layers of `run`.
/// Where a surface `overlaps` itself, each layer is on all of it before the next, so only layers that commute may.
fn joins(run: &[Layer], next: &Layer, overlaps: bool, max_textures: usize) -> bool {
    let textures: usize = run.iter().chain([next]).map(|layer| layer.binding_count().max(1)).sum();
    let next = &next.stage;
    let (first, output) = (&run[0].stage, output_of(run[0].stage.blend));
    if textures > max_textures || (next.depth_write && !first.depth_write) {
        return false;
    }
    // Both must cover the same pixels.
    let same_pixels = match (first.depth_write, next.depth_equal) {
        (true, true) => true,
        (true, false) => first.alpha_test.is_none() && !first.depth_equal,
        (false, _) => first.alpha_test.is_none() && first.depth_equal == next.depth_equal,
    };
    // The frame buffer clamps after each layer. Adding may overflow it, and then only more adding may follow.
    let may_overflow = |layer: &Layer| layer.stage.blend != Blend::ALPHA;
    same_pixels
        && match output {
            Output::Opaque => true,
            Output::Single => false,
            _ if output_of(next.blend) != output => false,
            Output::Filter => true,
            Output::Over if overlaps => {
                run.iter().map(|layer| &layer.stage).chain([next]).all(|stage| stage.blend.destination == Factor::One)
            }
            Output::Over => next.blend.destination == Factor::One || !run.iter().any(may_overflow),
        }
}

/// With brightness folded in, what is added is scaled and what multiplies is not. A blend that uses the layer's colour
/// for both becomes two.
fn split_for_brightness(layer: Layer) -> Vec<Layer> {
    let Blend { source, destination } = layer.stage.blend;
    if !matches!(source, Factor::One | Factor::SrcAlpha | Factor::OneMinusSrcAlpha)
        || output_of(layer.stage.blend) != Output::Single
    {
        return vec![layer];
    }
    let halves = [Blend { source: Factor::Zero, destination }, Blend { source, destination: Factor::One }];
    halves
        .map(|blend| Layer { stage: Stage { blend: simplified(blend), ..layer.stage.clone() }, ..layer.clone() })
        .to_vec()
}

/// The stock renderer colours such a model with whatever was drawn before it. Its author meant it to be lit.
fn light_in_place_of_vertex_colours(stage: &mut Stage) {
    if matches!(stage.colour, RgbGen::Vertex | RgbGen::ExactVertex) {
        stage.colour = RgbGen::Diffuse;
    }
    if stage.alpha == AlphaGen::Vertex {
        stage.alpha = AlphaGen::Identity;
    }
}

/// For `r_measureOverdraw`: adds a step of grey wherever a pass that starts with this stage is shaded.
fn counter(first: &Stage, brightness_bits: u8) -> Layer {
    const STEP: f32 = 32.5 / 255.0;
    let colour = RgbGen::Constant(glam::Vec3::splat(STEP / f32::from(1u8 << brightness_bits)));
    let Stage { depth_write, depth_equal, .. } = *first;
    layer(None, Stage { colour, blend: Blend::ADD, depth_write, depth_equal, ..Stage::default() })
}

pub fn passes(material: &Material, usage: Usage, style: &Style, whites_are_one: bool) -> Vec<(Shape, Vec<Layer>)> {
    let is_geometry = matches!(usage.effect, Effect::Geometry(_));
    let (attachments, brightness_bits) = match usage.in_world {
        _ if is_geometry => (GEOMETRY, 0),
        true => (style.world, style.world_brightness_bits),
        false => (style.overlay, style.brightness_bits),
    };
    let mut runs: Vec<Vec<Layer>> = Vec::new();
    let overlaps = material.script.sides == Sides::Both || material.billboard().is_some();
    for mut layer in layers_for(material, usage.effect, style) {
        layer.stage.blend = simplified(layer.stage.blend);
        if !usage.has_colours {
            light_in_place_of_vertex_colours(&mut layer.stage);
        }
        for layer in if brightness_bits > 0 { split_for_brightness(layer) } else { vec![layer] } {
            match runs.last_mut() {
                Some(run) if joins(run, &layer, overlaps, MAX_TEXTURES - usize::from(usage.effect == Effect::Soft)) => {
                    run.push(layer)
                }
                _ => runs.push(vec![layer]),
            }
        }
    }
    if style.shows_overdraw && material.depth_test && !is_geometry {
        runs.iter_mut().for_each(|run| *run = vec![counter(&run[0].stage, brightness_bits)]);
    }
    let starts_blended = material.layers.first().is_some_and(|layer| layer.stage.blend != Blend::REPLACE);
    let fades = !style.shows_overdraw && usage.effect == Effect::StagesInFog && starts_blended;
    let shape = |run: &[Layer]| {
        let (first, outline) = (&run[0].stage, usage.effect == Effect::Outline);
        let output = output_of(first.blend);
        let blend = match output {
            Output::Opaque => Blend::REPLACE,
            Output::Over if run.iter().all(|layer| layer.stage.blend.destination == Factor::One) => Blend::ADD,
            Output::Over => Blend { source: Factor::One, destination: Factor::SrcAlpha },
            Output::Filter => Blend::FILTER,
            Output::Single => first.blend,
        };
        let depth_test = match (material.depth_test && !outline, first.depth_equal) {
            (false, _) => DepthTest::Off,
            (true, false) => DepthTest::NearerOrEqual,
            (true, true) => DepthTest::Equal,
        };
        let is_cut_out = output == Output::Opaque && first.alpha_test.is_some();
        let state = State {
            attachments,
            blend: Some(pipeline_blend(blend)),
            depth_test,
            depth_write: first.depth_write && depth_test == DepthTest::NearerOrEqual,
            stencil: Stencil::Off,
            cull: material.script.sides != Sides::Both && !outline,
            polygon_offset: material.script.polygon_offset,
            lines: outline,
            alpha_to_coverage: style.alpha_to_coverage && attachments.samples > 1 && is_cut_out,
        };
        let layers: Vec<_> =
            run.iter().map(|layer| LayerShape::of(layer, fades, output != Output::Opaque, whites_are_one)).collect();
        Shape {
            state,
            source: usage.source,
            deforms: material.script.deforms.iter().filter_map(DeformShape::of).collect(),
            radial_fog: style.radial_fog && layers.iter().any(|layer| layer.role == Role::Fog || layer.fade.is_some()),
            layers,
            output,
            brightness_bits,
            is_soft: usage.effect == Effect::Soft && matches!(output, Output::Over | Output::Filter),
            greyscale_percent: style.greyscale_percent,
        }
    };
    runs.into_iter().map(|run| (shape(&run), run)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::material::Source;
    use vkarena_vulkan::draw_list::{Attachments, ColourBuffer, DepthBuffer};

    fn folded(stages: &str, effect: Effect) -> Vec<(Output, usize)> {
        let mut library = vkarena_formats::script::Library::default();
        let stages: String =
            stages.split('|').map(|stage| format!("{{\nmap a\n{}\n}}", stage.replace(',', "\n"))).collect();
        library.add_file("a", format!("a {{ {stages} }}").as_bytes()).unwrap();
        let script = library.find("a", &mut Vec::new()).unwrap();
        let layers = script.stages.iter().map(|stage| layer(Some(builtin::DEFAULT), stage.clone())).collect();
        let target = Attachments { colour: ColourBuffer::Plain, samples: 1, depth: DepthBuffer::Depth };
        let style = Style {
            world: target,
            overlay: target,
            brightness_bits: 0,
            world_brightness_bits: 0,
            greyscale_percent: 0,
            lightmap_only: false,
            radial_fog: false,
            alpha_to_coverage: false,
            shows_overdraw: false,
        };
        let usage = Usage { source: Source::Plain, effect, in_world: true, has_colours: true };
        passes(&Material::new("a", script, layers), usage, &style, true)
            .iter()
            .map(|(shape, run)| (shape.output, run.len()))
            .collect()
    }

    #[test]
    fn everything_over_an_opaque_stage_is_one_pass_with_its_fog() {
        assert_eq!(
            folded("|blendfunc filter|blendfunc add|blendfunc blend", Effect::StagesInFog),
            [(Output::Opaque, 5)]
        );
    }

    #[test]
    fn a_cut_out_takes_only_stages_that_keep_to_it() {
        assert_eq!(folded("alphafunc GE128|blendfunc filter,depthfunc equal", Effect::Stages), [(Output::Opaque, 2)]);
        assert_eq!(
            folded("alphafunc GE128|blendfunc filter", Effect::Stages),
            [(Output::Opaque, 1), (Output::Filter, 1)]
        );
    }

    #[test]
    fn blended_stages_fold_only_where_one_blend_does_the_same() {
        assert_eq!(folded("blendfunc blend|blendfunc add|blendfunc add", Effect::Stages), [(Output::Over, 3)]);
        assert_eq!(folded("blendfunc add|blendfunc blend", Effect::Stages), [(Output::Over, 1); 2]);
        assert_eq!(
            folded("blendfunc blend|blendfunc filter", Effect::Stages),
            [(Output::Over, 1), (Output::Filter, 1)]
        );
    }
}
