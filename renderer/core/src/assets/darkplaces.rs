//! Scripts that were written for DarkPlaces, which lights an image by any `$lightmap` stage, however that is blended.

use crate::material::define::Lit;
use vkarena_formats::script::{Alpha, Blend, Colour, Stage, StageImage};

/// Of an image and a lightmap, the second would hide the first. Multiplies them instead.
pub fn multiply_hidden_stage(stages: &mut [Stage], lit: Lit) {
    let [first, second, ..] = stages else { return };
    let is_lightmap = |stage: &Stage| stage.image == StageImage::Lightmap;
    // A lightmap has no alpha.
    let is_opaque = second.blend == Blend::REPLACE
        || (is_lightmap(second) && second.blend == Blend::ALPHA && second.alpha == Alpha::Identity);
    if is_lightmap(first) == is_lightmap(second) || !is_opaque || second.alpha_test.is_some() {
        return;
    }
    second.blend = Blend::FILTER;
    second.depth_write = false;
    second.depth_equal |= first.depth_write && first.alpha_test.is_some();
    for stage in [first, second] {
        stage.colour = match (is_lightmap(stage), lit, stage.colour) {
            (true, Lit::Vertex, _) => Colour::ExactVertex,
            (true, Lit::Grid, _) => Colour::Diffuse,
            (_, _, Colour::IdentityLighting) => Colour::Identity,
            (_, _, colour) => colour,
        };
    }
}
