//! Scripts that were written for DarkPlaces, which takes from the stages only a rough idea of a material.

use crate::material::define::Lit;
use vkarena_formats::script::{AlphaGen, Blend, Factor, RgbGen, Stage, StageImage};

/// DarkPlaces weighs what it adds by the image's alpha. Without that, Nexuiz's glass is plain white.
pub fn add_by_alpha(stages: &mut [Stage]) {
    if let [only] = stages
        && only.blend == Blend::ADD
    {
        only.blend.source = Factor::SrcAlpha;
    }
}

/// Of an image and a lightmap, the second would hide the first. DarkPlaces multiplies them, whatever the blend.
pub fn multiply_hidden_stage(stages: &mut [Stage], lit: Lit) {
    let [first, second, ..] = stages else { return };
    let is_lightmap = |stage: &Stage| stage.image == StageImage::Lightmap;
    // A lightmap has no alpha.
    let is_opaque = second.blend == Blend::REPLACE
        || (is_lightmap(second) && second.blend == Blend::ALPHA && second.alpha == AlphaGen::Identity);
    if is_lightmap(first) == is_lightmap(second) || !is_opaque || second.alpha_test.is_some() {
        return;
    }
    second.blend = Blend::FILTER;
    second.depth_write = false;
    second.depth_equal |= first.depth_write && first.alpha_test.is_some();
    for stage in [first, second] {
        stage.colour = match (is_lightmap(stage), lit, stage.colour) {
            (true, Lit::Vertex, _) => RgbGen::ExactVertex,
            (true, Lit::Grid, _) => RgbGen::Diffuse,
            (_, _, RgbGen::IdentityLighting) => RgbGen::Identity,
            (_, _, colour) => colour,
        };
    }
}
