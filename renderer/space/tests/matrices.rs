//! The conventions, against values worked out from their formulas.

use glam::{Mat4, Vec3, Vec4, vec3};
use std::f32::consts::SQRT_2;
use vkarena_space::projection::{self, Convention, FLIP_EYE, GL_TO_VULKAN, Volume};
use vkarena_space::{Angles, Axes, Bounds, Fov, Frustum, HudLayout, Plane, Pose, Rect, Viewport, hud_matrix};

const N: f32 = 4.0;
const F: f32 = 100.0;
const OFF_CENTRE: Volume = Volume { left: -1.0, right: 3.0, top: 2.0, bottom: -0.5, near: N, far: F };

#[track_caller]
fn near(actual: Vec3, expected: Vec3) {
    assert!(actual.abs_diff_eq(expected, 1e-4), "{actual} is not {expected}");
}

#[track_caller]
fn rows(actual: Mat4, expected: [[f32; 4]; 4]) {
    assert!(actual.transpose().abs_diff_eq(Mat4::from_cols_array_2d(&expected), 1e-5), "{actual}");
}

fn ndc(matrix: Mat4, point: Vec3) -> Vec3 {
    let clip = matrix * point.extend(1.0);
    clip.truncate() / clip.w
}

#[test]
fn yaw_turns_from_x_to_y_and_pitch_looks_down() {
    let axes = |pitch, yaw, roll| Axes::from(Angles { pitch, yaw, roll });
    assert_eq!(axes(0.0, 0.0, 0.0), Axes::default());
    near(axes(0.0, 90.0, 0.0).forward, Vec3::Y);
    near(axes(90.0, 0.0, 0.0).forward, -Vec3::Z);
    near(axes(0.0, 0.0, 90.0).left, Vec3::Z);
}

#[test]
fn id_axes_in_both_eye_spaces() {
    let view = Pose::default().world_to_eye();
    for (world, vulkan, gl) in
        [(Vec3::X, Vec3::Z, -Vec3::Z), (Vec3::Y, -Vec3::X, -Vec3::X), (Vec3::Z, -Vec3::Y, Vec3::Y)]
    {
        near(ndc(view, world), vulkan);
        near(ndc(FLIP_EYE * view, world), gl);
    }
}

#[test]
fn depth_rows() {
    let cases = [
        (Convention::OpenGl.frustum(OFF_CENTRE), -(F + N) / (F - N), -2.0 * F * N / (F - N), -Vec4::Z),
        (Convention::VulkanZBackward.frustum(OFF_CENTRE), -F / (F - N), -F * N / (F - N), -Vec4::Z),
        (Convention::Vulkan.frustum(OFF_CENTRE), F / (F - N), -F * N / (F - N), Vec4::Z),
        (Convention::OpenGl.ortho(OFF_CENTRE), -2.0 / (F - N), -(F + N) / (F - N), Vec4::W),
        (Convention::VulkanZBackward.ortho(OFF_CENTRE), -1.0 / (F - N), -N / (F - N), Vec4::W),
    ];
    for (matrix, scale, offset, w) in cases {
        assert!(matrix.row(2).abs_diff_eq(Vec4::new(0.0, 0.0, scale, offset), 1e-6), "{matrix}");
        assert_eq!(matrix.row(3), w);
    }
}

#[test]
fn correction_times_opengl_is_vulkan() {
    rows(GL_TO_VULKAN, [[1., 0., 0., 0.], [0., -1., 0., 0.], [0., 0., 0.5, 0.5], [0., 0., 0., 1.]]);
    for project in [Convention::frustum, Convention::ortho] {
        let corrected = GL_TO_VULKAN * project(Convention::OpenGl, OFF_CENTRE);
        assert!(corrected.abs_diff_eq(project(Convention::VulkanZBackward, OFF_CENTRE), 1e-5));
    }
    let fov = Fov { x: 100.0, y: 70.0 };
    let corrected = GL_TO_VULKAN * Convention::OpenGl.perspective(fov, N, F) * FLIP_EYE;
    assert!(corrected.abs_diff_eq(Convention::Vulkan.perspective(fov, N, F), 1e-5));
}

#[test]
fn off_centre_corners_reach_the_corners_of_clip_space() {
    near(ndc(Convention::OpenGl.frustum(OFF_CENTRE), vec3(-1.0, 2.0, -N)), vec3(-1.0, 1.0, -1.0));
    near(ndc(Convention::VulkanZBackward.frustum(OFF_CENTRE), vec3(-1.0, 2.0, -N)), vec3(-1.0, -1.0, 0.0));
    near(ndc(Convention::Vulkan.frustum(OFF_CENTRE), vec3(3.0, -0.5, N) * (F / N)), Vec3::ONE);
}

#[test]
fn flipping_y_reverses_winding_and_a_mirror_reverses_it_again() {
    let area = |matrix: Mat4| {
        let [a, b, c] = [Vec3::ZERO, Vec3::X, Vec3::Y].map(|corner| ndc(matrix, corner));
        (b - a).cross(c - a).z
    };
    let mirror = Pose { axes: [-Vec3::X, Vec3::Y, Vec3::Z].into(), ..Pose::default() };
    assert!(mirror.axes.is_mirrored());
    assert_eq!([Mat4::IDENTITY, GL_TO_VULKAN, GL_TO_VULKAN * mirror.to_world()].map(area), [1.0, -1.0, 1.0]);
}

#[test]
fn reversed_depth_sends_near_to_one() {
    let fov = Fov { x: 90.0, y: 90.0 };
    let finite = projection::reverse_depth(Convention::Vulkan.perspective(fov, N, F));
    near(ndc(finite, Vec3::Z * N), Vec3::Z);
    near(ndc(finite, Vec3::Z * F), Vec3::ZERO);
    near(ndc(projection::reversed_infinite(fov, N), vec3(8.0, -8.0, 8.0)), vec3(1.0, -1.0, 0.5));
}

#[test]
fn an_oblique_view_starts_at_its_plane_and_never_ends() {
    let plane = Plane::through(Vec3::Z * 50.0, vec3(1.0, 0.0, 1.0).normalize());
    let matrix = projection::reversed_oblique(Fov { x: 120.0, y: 90.0 }, plane.to_row());
    assert!((ndc(matrix, vec3(10.0, 3.0, 40.0)).z - 1.0).abs() < 1e-5);
    assert!(ndc(matrix, Vec3::Z * 49.0).z > 1.0);
    assert!(ndc(matrix, Vec3::Z * 60.0).z > ndc(matrix, Vec3::Z * 61.0).z);
    assert!(ndc(matrix, vec3(1.73, 1.0, 1.0) * 1e6).z > 0.0);
}

#[test]
fn viewport_transform() {
    let viewport = Viewport { rect: Rect { x: 10, y: 20, width: 200, height: 100 }, min_depth: 0.2, max_depth: 0.6 };
    near(viewport.to_pixel(vec3(0.5, -1.0, 0.25)), vec3(160.0, 20.0, 0.3));
    near(viewport.to_pixel_from_signed_depth(vec3(0.0, 1.0, 0.5)), vec3(110.0, 120.0, 0.5));
}

#[test]
fn hud_matrix_needs_no_flip() {
    let matrix = hud_matrix(640.0, 480.0);
    rows(matrix, [[2. / 640., 0., 0., -1.], [0., 2. / 480., 0., -1.], [0., 0., 1., 0.], [0., 0., 0., 1.]]);
    near(ndc(matrix, Vec3::ZERO), vec3(-1.0, -1.0, 0.0));
    near(ndc(matrix, vec3(640.0, 480.0, 0.0)), vec3(1.0, 1.0, 0.0));
}

#[test]
fn a_narrowed_hud_is_centred_and_fills_still_fill() {
    let layout = HudLayout::new(1920.0, 1080.0, 4.0 / 3.0);
    assert_eq!(layout.place(0.0, 96.0), (240.0, 72.0));
    assert_eq!(layout.place(0.0, 1920.0), (0.0, 1920.0));
    assert_eq!(HudLayout::new(1280.0, 1024.0, 4.0 / 3.0).place(5.0, 9.0), (5.0, 9.0));
    assert_eq!(HudLayout::new(1920.0, 1080.0, 0.0).place(5.0, 9.0), (5.0, 9.0));
}

#[test]
fn worked_chain() {
    let axes = Axes::from(Angles { yaw: -45.0, ..Angles::default() }).to_array().map(|axis| axis * 2.0);
    let model = Pose { origin: vec3(10.0, 5.0, 0.0), axes: axes.into() }.to_world();
    rows(model, [[SQRT_2, SQRT_2, 0., 10.], [-SQRT_2, SQRT_2, 0., 5.], [0., 0., 2., 0.], [0., 0., 0., 1.]]);
    let view = Pose::looking_at(vec3(0.0, -10.0, 3.0), Vec3::Z).world_to_eye();
    near(ndc(view, Vec3::Z), Vec3::Z * 104f32.sqrt());
    assert!(ndc(view, Vec3::ZERO).y > 0.0, "world -z is down");
}

#[test]
fn the_frustum_ends_where_clip_space_does() {
    let camera = Pose::new(vec3(5.0, 6.0, 7.0), Angles { pitch: 20.0, yaw: 130.0, roll: 10.0 });
    let fov = Fov::hor_plus(110.0, 21.0 / 9.0);
    let frustum = Frustum::new(&camera, fov);
    let matrix = projection::reversed_infinite(fov, N) * camera.world_to_eye();
    for step in 0..4000 {
        let point = vec3((step % 20) as f32, (step / 20 % 20) as f32, (step / 400 * 2) as f32) * 31.0 - 300.0;
        let clip = matrix * point.extend(1.0);
        assert_eq!(frustum.touches(&Bounds::around(point, 0.0)), clip.x.abs().max(clip.y.abs()) <= clip.w, "{point}");
    }
}

#[test]
fn clipping_keeps_the_front_of_a_polygon() {
    let mut polygon = vec![Vec3::ZERO, Vec3::X * 2.0, Vec3::Y * 2.0];
    Plane::through(Vec3::X, Vec3::X).clip(&mut polygon, 0.0);
    assert_eq!(polygon, [Vec3::X, Vec3::X * 2.0, vec3(1.0, 1.0, 0.0)]);
    Plane::through(Vec3::X * 3.0, Vec3::X).clip(&mut polygon, 0.0);
    assert!(polygon.is_empty());
}
