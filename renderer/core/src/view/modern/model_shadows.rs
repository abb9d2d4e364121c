//! `r_modelShadows`: soft shadows of players and items. Each has a tile of one shadow map, seen from the light grid's
//! direction. They are steep and short, so that they give away little of what is behind a corner.

use super::geometry::{self, Viewpoint};
use super::screen::{self, Uniforms, screen_shader};
use crate::Settings;
use crate::assets::models::ModelKind;
use crate::material::Receives;
use crate::material::programs::ScreenShader;
use crate::scene::{Entity, EntityFlags};
use crate::view::Inputs;
use crate::view::emit::{Emitter, Scratch};
use crate::view::encoder::Encoder;
use crate::view::eye::Eye;
use crate::view::gather::{Gathered, Placement};
use glam::{Vec3, Vec4, vec4};
use vkarena_formats::script::Blend;
use vkarena_space::{Bounds, Pose, Rect};
use vkarena_vulkan::draw_list::Target;

pub const SHADER: ScreenShader = screen_shader!("model_shadows", 2, Blend::FILTER);
const TILES_A_SIDE: u32 = 4;
const DARKNESS: f32 = 0.55;
/// From the model to where its shadow has faded.
const LENGTH: f32 = 110.0;
/// Shadows fade out up to this distance from the eye.
const FURTHEST: f32 = 1200.0;
/// Anything larger is scenery, whose shadow the lightmaps have.
const LARGEST_RADIUS: f32 = 128.0;
/// Radii are multiples of this, so that animation seldom changes a tile's scale.
const RADIUS_STEP: f32 = 8.0;
const MAX_CANDIDATES: usize = 256;
/// The weight of the light grid's direction, and of straight up, in a shadow's direction.
const DIRECTION_WEIGHT: f32 = 0.6;
const UP_WEIGHT: f32 = 0.6;
/// Shadows fade over the last quarter of the way to [`FURTHEST`].
const FADE_RATE: f32 = 4.0;

/// The entities that are lit from one point, such as a player's legs, body and head.
struct Caster {
    point: Vec3,
    bounds: Bounds,
    towards_light: Vec3,
}

#[derive(Default)]
pub struct ModelShadows {
    gathered: Gathered,
    casters: Vec<Caster>,
}

/// `None` for an entity that casts no shadow.
fn point_of(entity: &Entity) -> Option<Vec3> {
    let point =
        if entity.flags.contains(EntityFlags::LIGHTING_ORIGIN) { entity.lighting_origin } else { entity.pose.origin };
    (!entity.flags.intersects(EntityFlags::NO_SHADOW | EntityFlags::DEPTH_HACK)).then_some(point)
}

impl Caster {
    fn of(placement: &Placement, inputs: &Inputs) -> Option<Self> {
        let ModelKind::Mesh(mesh_model) = inputs.models.get(placement.entity.model)? else { return None };
        let [old, new] = placement.frames.map(|frame| mesh_model.extents[frame]);
        let direction = placement.lighting.direction;
        let upwards = direction.z.max(0.0) * DIRECTION_WEIGHT + UP_WEIGHT;
        let towards_light = (direction * DIRECTION_WEIGHT).with_z(upwards).normalize();
        Some(Self {
            point: point_of(&placement.entity)?,
            bounds: old.union(new).placed(&placement.pose),
            towards_light,
        })
    }

    fn radius(&self) -> f32 {
        (self.bounds.half_size().length() / RADIUS_STEP + 0.5).ceil() * RADIUS_STEP
    }

    /// Around all that it can darken.
    fn volume(&self) -> Bounds {
        let fall = self.towards_light * LENGTH;
        self.bounds.union(Bounds { min: self.bounds.min - fall, max: self.bounds.max - fall }).grown(RADIUS_STEP)
    }
}

impl ModelShadows {
    /// The nearest ones whose shadows may be in view.
    fn choose(&mut self, inputs: &Inputs, eye: &Eye, encoder: &Encoder) {
        let Self { gathered, casters } = self;
        let distance = |caster: &Caster| caster.point.distance(eye.camera.origin);
        casters.clear();
        let solid = gathered.items.iter().filter(|item| geometry::is_solid(item, &encoder.materials[item.material]));
        for new in solid.filter_map(|item| Caster::of(&gathered.placements[item.owner as usize], inputs)) {
            if let Some(known) = casters.iter_mut().find(|known| known.point == new.point) {
                known.bounds = known.bounds.union(new.bounds);
            } else if distance(&new) < FURTHEST && casters.len() < MAX_CANDIDATES {
                casters.push(new);
            }
        }
        casters.retain(|caster| caster.radius() <= LARGEST_RADIUS && eye.sees(&caster.volume()));
        casters.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)));
        casters.truncate(TILES_A_SIDE.pow(2) as usize);
    }

    pub fn draw(&mut self, inputs: &Inputs, eye: &Eye, scratch: &mut Scratch, encoder: &mut Encoder) {
        if !inputs.settings.model_shadows || !inputs.settings.has_blob_shadows() {
            return;
        }
        let settings = Settings { draw_world: false, no_cull: true, dynamic_light: false, ..*inputs.settings };
        let caster_inputs = Inputs { settings: &settings, ..*inputs };
        // As in a mirror, the player's own body is there and the weapon is not.
        let mut caster_eye = *eye;
        caster_eye.is_beyond_portal = true;
        self.gathered.gather(&caster_inputs, &caster_eye, encoder.materials);
        self.choose(inputs, eye, encoder);
        let side = encoder.targets.shadow_map_side / TILES_A_SIDE;
        for (number, caster) in (0..).zip(&self.casters) {
            let radius = caster.radius();
            let camera =
                Pose::looking_at(caster.bounds.centre() + caster.towards_light * radius, caster.bounds.centre());
            let [x, y] = [number % TILES_A_SIDE, number / TILES_A_SIDE].map(|tile| tile * side);
            let rect = Rect { x: x as i32, y: y as i32, width: side, height: side };
            let to_clip = Eye::parallel_projection(&camera, radius, 2.0 * radius);
            let viewpoint = Viewpoint { camera, to_clip, target: Target::ModelShadows, rect };
            let mut emitter = Emitter::new(&caster_inputs, &caster_eye, &self.gathered, scratch, encoder);
            geometry::draw(&mut emitter, &viewpoint, |emitter, item| {
                let is_part = item.owner < inputs.scene.entities.len() as u32
                    && point_of(&emitter.placement(item).entity) == Some(caster.point);
                is_part.then_some(Receives::Nothing)
            });

            let fading = (FADE_RATE - FADE_RATE * caster.point.distance(eye.camera.origin) / FURTHEST).min(1.0);
            let tile = vec4((x + side / 2) as f32, (y + side / 2) as f32, side as f32, radius);
            let uniforms = Uniforms::for_light(
                inputs,
                &camera,
                [tile, vec4(DARKNESS * fading, LENGTH, 0.0, 0.0), Vec4::ZERO, Vec4::ZERO],
            );
            let pixels = eye.pixels_of(&caster.volume(), inputs.rect);
            screen::shade_pass(
                Target::Shade,
                &SHADER,
                &[Target::Geometry, Target::ModelShadows],
                uniforms,
                pixels,
                encoder,
            );
        }
    }
}
