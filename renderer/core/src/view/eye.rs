//! A camera with its projection.

use super::{Inputs, Projection, stereo};
use crate::world::cull::{ALL_LANES, LANES, Planes};
use glam::{Mat4, Vec2, Vec3, Vec4Swizzles};
use vkarena_space::projection::{self, Convention, Volume};
use vkarena_space::{Bounds, Frustum, Plane, Pose, Rect, Side, Viewport};

/// Menu models end here, as in the stock renderer.
const FAR_WITHOUT_WORLD: f32 = 2048.0;
/// The weapon is drawn in front of this depth, where next to nothing of the world is.
pub const WEAPON_DEPTH: f32 = 0.7;

#[derive(Clone, Copy)]
pub struct Eye {
    pub camera: Pose,
    pub to_clip: Mat4,
    pub weapon_to_clip: Mat4,
    /// Of half the world's angles.
    pub tangents: Vec2,
    pub frustum: Frustum,
    /// The frustum's first four planes again, to be tested at once.
    sides: Planes,
    /// A mirror's eye is behind a wall, so visibility is taken from elsewhere.
    pub pvs_origin: Vec3,
    pub is_beyond_portal: bool,
    /// Reverses the winding of triangles.
    pub is_mirrored: bool,
    pub scissor: Rect,
}

pub fn depth_hacked(to_clip: Mat4) -> Mat4 {
    projection::remap_depth(to_clip, WEAPON_DEPTH, 1.0)
}

fn plane_of_row(row: glam::Vec4) -> Plane {
    Plane { normal: row.xyz(), distance: -row.w }
}

impl Eye {
    pub fn new(inputs: &Inputs) -> Self {
        let camera = inputs.view.camera;
        let Projection { fov, weapon_fov, near } = inputs.projection;
        let [to_clip, weapon_to_clip] = [fov, weapon_fov].map(|fov| {
            let projection = match inputs.world {
                Some(_) => projection::reversed_infinite(fov, near),
                None => projection::reverse_depth(Convention::Vulkan.perspective(fov, near, FAR_WITHOUT_WORLD)),
            };
            let projection = if inputs.leftwards == 0.0 {
                projection
            } else {
                projection * stereo::shear(inputs.leftwards, inputs.settings)
            };
            projection * camera.world_to_eye()
        });
        let scissor = inputs.rect;
        let mut frustum = Frustum::new(&camera, fov);
        if inputs.leftwards != 0.0 {
            // The sides of a sheared view are where its matrix says.
            let [x, w] = [0, 3].map(|row| to_clip.row(row));
            frustum.planes[..2].copy_from_slice(&[w + x, w - x].map(plane_of_row));
        }
        Self {
            camera,
            to_clip,
            weapon_to_clip,
            tangents: fov.tangents(),
            frustum,
            sides: Planes::new(&frustum.planes[..LANES]),
            pvs_origin: camera.origin,
            is_beyond_portal: false,
            is_mirrored: false,
            scissor,
        }
    }

    /// An eye that sees only what is in front of `start` and within `scissor`.
    pub fn beyond_portal(inputs: &Inputs, camera: Pose, start: Plane, pvs_origin: Vec3, scissor: Rect) -> Self {
        let to_eye = camera.world_to_eye();
        let start_in_eye = to_eye.transform_vector3(start.normal).extend(start.height_of(camera.origin));
        let to_clip = projection::reversed_oblique(inputs.projection.fov, start_in_eye) * to_eye;
        let rect = inputs.rect;
        let ndc = |[x, y]: [i32; 2]| {
            Vec2::new((x - rect.x) as f32 / rect.width as f32, (y - rect.y) as f32 / rect.height as f32) * 2.0 - 1.0
        };
        let (low, high, [x, y, w]) =
            (ndc([scissor.x, scissor.y]), ndc(scissor.end()), [0, 1, 3].map(|row| to_clip.row(row)));
        let [left, right, top, bottom] =
            [x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y].map(plane_of_row);
        let (frustum, is_mirrored) = (Frustum { planes: [left, right, top, bottom, start] }, camera.axes.is_mirrored());
        Self {
            camera,
            to_clip,
            weapon_to_clip: to_clip,
            tangents: inputs.projection.fov.tangents(),
            frustum,
            sides: Planes::new(&frustum.planes[..LANES]),
            pvs_origin,
            is_beyond_portal: true,
            is_mirrored,
            scissor,
        }
    }

    /// For a light that sees `radius` to each side, and `depth` ahead.
    pub fn parallel_projection(light: &Pose, radius: f32, depth: f32) -> Mat4 {
        let volume = Volume { left: -radius, right: radius, top: -radius, bottom: radius, near: 0.0, far: depth };
        projection::reverse_depth(Convention::Vulkan.ortho(volume)) * light.world_to_eye()
    }

    /// Sees what such a light does, but of each surface the side that looks away from it.
    pub fn of_back_faces(light: &Pose, radius: f32, depth: f32) -> Self {
        const AS_GOOD_AS_ENDLESS: f32 = 1e6;
        let to_clip = Self::parallel_projection(light, radius, depth);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| to_clip.row(row));
        let frustum = Frustum { planes: [w + x, w - x, w + y, w - y, w - z].map(plane_of_row) };
        let origin = light.origin + light.axes.forward * AS_GOOD_AS_ENDLESS;
        Self {
            // Curves lose detail along an eye's forward axis, which here is across the light.
            camera: Pose::looking_at(origin, origin + light.axes.left * AS_GOOD_AS_ENDLESS),
            to_clip,
            weapon_to_clip: to_clip,
            tangents: Vec2::ONE,
            frustum,
            sides: Planes::new(&frustum.planes[..LANES]),
            pvs_origin: origin,
            is_beyond_portal: true,
            is_mirrored: true,
            scissor: Rect::default(),
        }
    }

    /// False only if the box is wholly outside one of the view's four sides.
    #[inline]
    pub fn has_within_sides(&self, bounds: &Bounds) -> bool {
        self.sides.touched_by(bounds) == ALL_LANES
    }

    /// False only if no part of the box can be seen.
    #[inline]
    pub fn sees(&self, bounds: &Bounds) -> bool {
        self.has_within_sides(bounds) && self.frustum.planes[LANES].side_of(bounds) != Side::Back
    }

    /// The pixels of `viewport` that a box may cover.
    pub fn pixels_of(&self, bounds: &Bounds, viewport: Rect) -> Rect {
        const NEAREST: f32 = 0.01;
        let corners = bounds.corners().map(|corner| self.to_clip * corner.extend(1.0));
        let edges = (0..8).flat_map(|from| [1, 2, 4].map(|bit| (corners[from], corners[from ^ bit])));
        // An edge that passes behind the eye counts up to where it does.
        let ends = edges
            .filter(|(from, _)| from.w > NEAREST)
            .map(|(from, to)| if to.w > NEAREST { to } else { from.lerp(to, (from.w - NEAREST) / (from.w - to.w)) });
        let points = ends.chain(corners.into_iter().filter(|corner| corner.w > NEAREST));
        let seen = Bounds::of(points.map(|point| Viewport::from(viewport).to_pixel(point.xyz() / point.w)));
        Rect::between(
            [seen.min.x, seen.min.y].map(|at| (at - 1.0) as i32),
            [seen.max.x, seen.max.y].map(|at| (at + 2.0) as i32),
        )
        .intersection(&self.scissor)
    }
}
