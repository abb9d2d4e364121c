//! What `r_speeds` prints.

use vkarena_vulkan::draw_list::Section;

/// Counts and times of the last frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Surfaces, meshes and sprites that were in view.
    pub surfaces: usize,
    /// Draw calls.
    pub draws: usize,
    /// Triangles in them.
    pub triangles: usize,
    /// Culling, sorting and listing scenes.
    pub plan_ms: f32,
    /// On the drawing thread: recording and submitting.
    pub record_ms: f32,
    /// On the device, one frame earlier: opaque, sky, lights, blended and 2D.
    pub device_ms: [f32; 5],
    /// From the host's start on a frame until the display had it. Known only with vertical sync and present wait.
    pub delay_ms: Option<f32>,
    /// Since the start: pipelines that were first needed in mid-frame, and held it up.
    pub late_pipelines: usize,
    /// Since the start: what the validation layer has reported.
    pub validation_messages: usize,
}

impl std::fmt::Display for Statistics {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { surfaces, draws, triangles, plan_ms, record_ms, .. } = self;
        write!(
            out,
            "{surfaces} surfs {draws} draws {triangles} tris | cpu ms: plan {plan_ms:.2} record {record_ms:.2} | gpu ms:"
        )?;
        for (name, ms) in Section::NAMES.iter().zip(self.device_ms) {
            write!(out, " {name} {ms:.2}")?;
        }
        Ok(())
    }
}
