//! A layer's normal, specular and parallax maps, for `r_modern`: what they are, their shader and their numbers.

use super::parameters::Context;
use super::wgsl::{Writer, emit};
use glam::{Vec3, Vec4};
use vkarena_vulkan::draw_list::TextureId;

/// Without a specular map, this share of a texture's own colour shines.
const PLAIN_SHINE: f32 = 0.35;

/// The light grid's directions as a texture.
#[derive(Clone, Copy, Debug)]
pub struct GridTexture {
    pub texture: TextureId,
    /// In steps from the world's origin.
    pub first: Vec3,
    pub step: Vec3,
    pub counts: Vec3,
}

#[derive(Clone, Copy, Debug)]
pub enum LightDirection {
    /// A deluxe map, laid out as the lightmap is.
    Deluxe(TextureId),
    Grid(GridTexture),
    /// One direction for the whole draw.
    Entity,
}

#[derive(Clone, Copy, Debug)]
pub struct Relief {
    /// Green points down the image. Alpha is the height.
    pub normals: TextureId,
    pub has_parallax: bool,
    pub specular: Option<TextureId>,
    pub shines: bool,
    pub light: LightDirection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum DirectionShape {
    Deluxe,
    Grid,
    Entity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ReliefShape {
    has_parallax: bool,
    has_specular_map: bool,
    shines: bool,
    light: DirectionShape,
}

impl Relief {
    pub fn shape(&self) -> ReliefShape {
        let light = match self.light {
            LightDirection::Deluxe(_) => DirectionShape::Deluxe,
            LightDirection::Grid(_) => DirectionShape::Grid,
            LightDirection::Entity => DirectionShape::Entity,
        };
        ReliefShape {
            has_parallax: self.has_parallax,
            has_specular_map: self.specular.is_some(),
            shines: self.shines,
            light,
        }
    }

    /// In the order that the shader binds them, after the layer's own.
    pub fn textures(&self) -> impl Iterator<Item = TextureId> + use<> {
        let light = match self.light {
            LightDirection::Deluxe(texture) | LightDirection::Grid(GridTexture { texture, .. }) => Some(texture),
            LightDirection::Entity => None,
        };
        [Some(self.normals), light, self.specular].into_iter().flatten()
    }

    pub fn write_parameters(&self, context: &Context, out: &mut Vec<Vec4>) {
        match self.light {
            LightDirection::Deluxe(_) => {}
            LightDirection::Entity => out.push(context.pose.axes.to_local(context.lighting.direction).extend(0.0)),
            LightDirection::Grid(grid) => {
                let row = |axis: usize| (Vec3::AXES[axis] / grid.step).extend(-grid.first[axis]);
                out.extend([0, 1, 2].map(|axis| context.local_row(row(axis))));
                out.push(grid.counts.extend(0.0));
            }
        }
    }
}

impl Writer {
    /// Defines `skin`, `bumped`, `to_eye` and `gloss` in the fragment stage, and answers the lit colour.
    pub(super) fn relief(&mut self, shape: ReliefShape, at: &str) -> String {
        self.include(include_str!("relief.wgsl"));
        let from_eye = self.interpolate("position - eye", 3);
        let normal = self.interpolate("normal", 3);
        let [skin, normals] = [self.bind(), self.bind()];
        emit!(self.fragment, "let to_eye = -unit({from_eye});");
        emit!(self.fragment, "let frame = tangent_frame({from_eye}, {at}, unit({normal}));");
        let moved =
            if shape.has_parallax { format!("parallax({normals}, {at}, to_eye * frame)") } else { at.to_owned() };
        emit!(self.fragment, "let moved = {moved};");
        emit!(self.fragment, "let skin = textureSample({skin}, moved);");
        emit!(self.fragment, "let bumped = bumped_normal(textureSample({normals}, moved), frame);");
        let towards = match shape.light {
            DirectionShape::Deluxe => {
                format!("textureSample({}, {}).xyz * 2.0 - 1.0", self.bind(), self.interpolate("lightmap", 2))
            }
            DirectionShape::Entity => {
                let [direction] = self.slots();
                self.interpolate(&direction, 3)
            }
            DirectionShape::Grid => {
                let [x, y, z, counts] = self.slots();
                let place = self.interpolate(&format!("vec3f(dot(point, {x}), dot(point, {y}), dot(point, {z}))"), 3);
                format!("grid_direction({}, {place}, round({}))", self.bind(), self.interpolate(&counts, 3))
            }
        };
        emit!(self.fragment, "let light = light_on(frame[2], {towards});");
        let gloss = match (shape.has_specular_map, shape.shines) {
            (true, _) => format!("textureSample({}, moved).rgb", self.bind()),
            (false, true) => format!("skin.rgb * {PLAIN_SHINE:?}"),
            (false, false) => "vec3f(0.0)".into(),
        };
        emit!(self.fragment, "let gloss = {gloss};");
        "vec4f(skin.rgb * relief_shade(frame[2], bumped, light) + gloss * highlight(bumped, light, to_eye), skin.a)"
            .into()
    }
}
