//! Timings and query results, on their way back to the host.

use crate::draw_list::Section;

/// What the device reports of the last frame that it finished.
#[derive(Debug, Default)]
pub struct Feedback {
    pub section_ms: [f32; Section::NAMES.len()],
    pub record_ms: f32,
    /// From the host's start on a frame until the display had it. Known only while frames are paced by present wait.
    pub delay_ms: Option<f32>,
    pub visible_probes: Vec<u32>,
    pub(crate) device_is_slow: bool,
}

impl Feedback {
    /// Keeps its own memory, so that a frame allocates nothing.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.section_ms = other.section_ms;
        self.record_ms = other.record_ms;
        self.delay_ms = other.delay_ms;
        self.device_is_slow = other.device_is_slow;
        self.visible_probes.clone_from(&other.visible_probes);
    }
}
