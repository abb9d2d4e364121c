//! The functions that the engine calls.
//!
//! Their pointers come from the engine, which checks those of game code. Each `unsafe` block here relies on a pointer
//! being null or valid for what the engine's header says it is.

mod capture;
pub mod commands;
mod drawing;
mod forks;
mod loading;
mod panel;
mod queries;

use crate::abi::GlConfig;
use crate::abi::family::{Family, Fork, Layout};
use crate::{instance, outcome};
use std::ffi::{c_int, c_void};
use vkarena_core::Renderer;

/// Runs work on the renderer, if there is one.
fn with_renderer<T>(work: impl FnOnce(&mut Renderer) -> T) -> Option<T> {
    instance::direct(|session| session.renderer.as_mut().map(work))?
}

/// Game code may put its structures anywhere, so nothing is assumed to be aligned.
///
/// # Safety
/// `from` must be null or readable.
unsafe fn read<T>(from: *const T) -> Option<T> {
    // SAFETY: the caller's promise.
    (!from.is_null()).then(|| unsafe { from.read_unaligned() })
}

/// # Safety
/// `to` must be null or writable.
unsafe fn write<T>(to: *mut T, value: T) {
    if !to.is_null() {
        // SAFETY: the caller's promise.
        unsafe { to.write_unaligned(value) }
    }
}

/// For what a renderer that owns its pacing, bloom and gamma has no need to be told.
extern "C" fn ignore() {}

/// Screenshots and video are drawn off screen, so the window may always be minimised.
extern "C" fn can_minimize() -> c_int {
    1
}

unsafe extern "C" fn begin_registration(config: *mut GlConfig) {
    // SAFETY: see the module.
    unsafe { loading::begin_registration(config) };
    instance::direct(|session| outcome::note(session));
}

extern "C" fn shutdown(code: c_int) {
    instance::direct(|session| outcome::note(session));
    loading::shutdown(code);
}

/// It has no end: past the layout's own come exports that say what is missing.
pub fn table(layout: Layout) -> impl Iterator<Item = *const c_void> {
    type Export = *const c_void;
    let is_tremulous = layout.fork == Some(Fork::Tremulous);
    let known = layout.exports().map(move |name| match name {
        "Shutdown" if is_tremulous => forks::shut_down_tremulous as Export,
        "BeginRegistration" if is_tremulous => forks::begin_tremulous_registration as Export,
        "DrawStretchPic" if is_tremulous => forks::draw_clipped_picture as Export,
        "SetClipRegion" => forks::set_clip_region as Export,
        "AddSpotLightToScene" => forks::add_spot_light as Export,
        "SetWeatherGrid" => ignore as Export,
        "GetFrustum" => forks::frustum as Export,
        "Shutdown" => shutdown as Export,
        "BeginRegistration" => begin_registration as Export,
        "RegisterModel" => loading::register_model as Export,
        "RegisterSkin" => loading::register_skin as Export,
        "RegisterShader" => loading::register_material as Export,
        "RegisterShaderNoMip" => loading::register_picture as Export,
        "RegisterFont" => loading::register_font as Export,
        "LoadWorld" => loading::load_world as Export,
        "RemapShader" => loading::remap_material as Export,
        "EndRegistration" | "SyncRender" => loading::finish as Export,
        "ClearScene" => drawing::clear_scene as Export,
        "AddRefEntityToScene" if layout.family == Family::Quake3e => drawing::add_timed_entity as Export,
        "AddRefEntityToScene" => drawing::add_entity as Export,
        "AddPolyToScene" => drawing::add_polygons as Export,
        "AddLightToScene" => drawing::add_light::<false> as Export,
        "AddAdditiveLightToScene" => drawing::add_light::<true> as Export,
        "AddLinearLightToScene" => drawing::add_linear_light as Export,
        "LFX_ParticleEffect" => drawing::add_particles as Export,
        "RenderScene" => drawing::render_scene as Export,
        "SetColor" => drawing::set_colour as Export,
        "DrawStretchPic" => drawing::draw_picture as Export,
        "DrawStretchRaw" => drawing::draw_video as Export,
        "UploadCinematic" => drawing::upload_video as Export,
        "BeginFrame" => drawing::begin_frame as Export,
        "EndFrame" => drawing::end_frame as Export,
        "LightForPoint" => queries::light_for_point as Export,
        "MarkFragments" => queries::mark_fragments as Export,
        "LerpTag" => queries::lerp_tag as Export,
        "ModelBounds" => queries::model_bounds as Export,
        "GetEntityToken" => queries::entity_token as Export,
        "inPVS" => queries::in_pvs as Export,
        "GetConfig" => queries::config as Export,
        "TakeVideoFrame" => capture::take_video_frame as Export,
        "CanMinimize" => can_minimize as Export,
        "SetWorldVisData" | "ThrottleBackend" | "FinishBloom" | "SetColorMappings" | "VertexLighting" => {
            ignore as Export
        }
        other => unreachable!("the export {other} is declared but not made"),
    });
    known.chain(std::iter::repeat(forks::unknown as Export))
}
