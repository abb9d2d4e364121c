//! Loading and planning with no device, for this project's own tests and benchmarks. It is no part of the API.
#![allow(missing_docs, reason = "no part of the API")]

use crate::assets::{Loader, Problems};
use crate::content::Content;
use crate::material::programs::Programs;
use crate::renderer::shared::{Frame, Shared};
use crate::view::Projection;
use crate::view::frame::FrameSetup;
use crate::view::targets::Targets;
use crate::{DeviceInfo, Host, ModelId, Result, Scene, Settings, Statistics, View};
use vkarena_vulkan::Uploads;

pub struct DryRun {
    shared: Shared,
    setup: FrameSetup,
    frame: Frame,
}

impl DryRun {
    /// Loads a map and some models.
    pub fn new(host: &mut dyn Host, map: &str, models: &[&str], device_is_slow: bool) -> Result<(Self, Vec<ModelId>)> {
        let mut device = DeviceInfo::default();
        device.max_texture_size = 4096;
        device.parameter_alignment = 4;
        let settings = Settings::default();
        let targets = Targets::new([1920, 1080], &settings, &device);
        let uploads = &Uploads::default();
        let problems = &Problems::default();
        let loader =
            &mut Loader { host, uploads, max_texture_size: device.max_texture_size, settings: &settings, problems };
        let mut content = Content::new(Programs::new(targets.style, Uploads::default()), loader);
        content.load_world(map, loader)?;
        let models =
            models.iter().filter_map(|name| content.models.find(name, &mut content.materials, loader)).collect();
        let setup = FrameSetup { generation: content.generation, settings, targets, time_ms: 0, device_is_slow };
        Ok((Self { shared: Shared::new(content), setup, frame: Frame::default() }, models))
    }

    pub fn plan(&mut self, scene: &Scene, view: &View) -> Statistics {
        let projection = Projection { fov: view.fov, weapon_fov: view.fov, near: self.setup.settings.near };
        self.frame.calls.clear();
        self.frame.calls.add_scene(scene, *view, projection, &self.setup.settings);
        self.shared.plan(&self.frame.calls, &self.setup, &[], &mut self.frame.plan);
        self.shared.statistics()
    }
}
