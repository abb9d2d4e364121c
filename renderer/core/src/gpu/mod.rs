//! Everything that calls Vulkan. It runs on a thread of its own, so the game's next frame overlaps this one's drawing.
//!
//! [`Gpu`] is the safe handle. It posts requests and frames to a [`mailbox`]; workers post decoded images and compiled
//! pipelines to the same place; the [`backend`] acts on them.

mod backend;
mod cache;
mod descriptor;
mod device;
mod instance;
mod mailbox;
mod memory;
mod pipeline;
mod record;
mod resources;
mod shader;
mod slot;
mod swapchain;
mod target;
mod upload;

pub use device::DeviceInfo;
pub use mailbox::Feedback;

use crate::draw_list::{BufferId, DrawList, PipelineId, State, TextureId, TextureSet};
use crate::settings::{Settings, TextureMode};
use crate::{Error, Result, Window};
use mailbox::{Mailbox, Request};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use vkarena_formats::picture::Picture;

/// A texture's pixels and how it is sampled.
pub struct TextureData {
    /// The full size first, each further one half the last.
    pub levels: Vec<Picture>,
    pub clamp: bool,
}

/// The settings that samplers and the swapchain follow while running.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    texture_mode: TextureMode,
    anisotropy: i32,
    swap_interval: i32,
    smooth_scene: bool,
}

impl From<&Settings> for Tuning {
    fn from(settings: &Settings) -> Self {
        Self {
            texture_mode: settings.texture_mode,
            anisotropy: if settings.anisotropic { settings.max_anisotropy } else { 1 },
            swap_interval: settings.swap_interval,
            smooth_scene: settings.supersample || !matches!(settings.render_scale, 1 | 2),
        }
    }
}

pub struct Gpu {
    pub info: DeviceInfo,
    mailbox: Arc<Mailbox>,
    factory: Arc<pipeline::Factory>,
    workers: Option<rayon::ThreadPool>,
    threads: Vec<JoinHandle<()>>,
    /// Whether assets were added since the last frame, which makes it a loading screen.
    loading: bool,
}

fn thread_failure(error: impl ToString) -> Error {
    Error::Driver(format!("a thread did not start: {}", error.to_string()))
}

impl Gpu {
    /// The window must outlive the result.
    pub fn new(window: Option<&dyn Window>, settings: &Settings, cache_folder: Option<&Path>) -> Result<Self> {
        let device = Arc::new(device::Device::new(window, settings)?);
        let factory = Arc::new(pipeline::Factory::new(device.clone(), cache_folder)?);
        let backend = backend::Backend::new(factory.clone(), settings.into())?;
        let (info, mailbox) = (device.info.clone(), Arc::new(Mailbox::default()));
        let mut gpu =
            Self { info, mailbox: mailbox.clone(), factory, workers: None, threads: Vec::new(), loading: false };
        let server = thread::Builder::new().name("vkarena draw".into()).spawn(move || mailbox.serve(backend));
        gpu.threads.push(server.map_err(thread_failure)?);
        // The workers are joined on drop, because the library that holds their code may be unloaded next.
        let workers = rayon::ThreadPoolBuilder::new().spawn_handler(|worker| {
            gpu.threads.push(thread::Builder::new().name("vkarena load".into()).spawn(|| worker.run())?);
            Ok(())
        });
        gpu.workers = Some(workers.build().map_err(thread_failure)?);
        Ok(gpu)
    }

    fn spawn(&mut self, job: impl FnOnce() -> Result<Request> + Send + 'static) {
        let (Some(workers), mailbox) = (&self.workers, self.mailbox.clone()) else { return };
        self.loading = true;
        mailbox.expect_job();
        workers.spawn_fifo(move || {
            let outcome = catch_unwind(AssertUnwindSafe(job));
            mailbox.finish_job(outcome.unwrap_or_else(|_| Err(Error::Driver("a loading thread panicked".into()))));
        });
    }

    /// Makes a texture on a worker. Frames that use it wait for it.
    pub fn add_texture(&mut self, id: TextureId, make: impl FnOnce() -> TextureData + Send + 'static) {
        self.spawn(move || Ok(Request::Texture(id, make())));
    }

    /// Makes a texture, or replaces its pixels, before the next frame.
    pub fn set_texture(&mut self, id: TextureId, data: TextureData) {
        self.mailbox.post(Request::Texture(id, data));
    }

    pub fn add_buffer(&mut self, id: BufferId, bytes: Vec<u8>) {
        self.mailbox.post(Request::Buffer(id, bytes));
    }

    /// Compiles a pipeline on a worker. Frames that use it wait for it.
    pub fn add_pipeline(&mut self, id: PipelineId, wgsl: String, state: State, textures: usize) {
        let factory = self.factory.clone();
        self.spawn(move || Ok(Request::Pipeline(id, factory.build(&wgsl, state, textures)?)));
    }

    /// Has a pipeline draw nothing once. Drivers put off part of their compiling until then.
    pub fn rehearse(&mut self, pipeline: PipelineId, textures: TextureSet) {
        self.mailbox.post(Request::Rehearse(pipeline, textures));
    }

    pub fn tune(&mut self, tuning: Tuning) {
        self.mailbox.post(Request::Tune(tuning));
    }

    /// Makes the next frame fail as if the driver had returned this code.
    pub fn inject_fault(&mut self, code: ash::vk::Result) {
        self.mailbox.post(Request::Fault(code));
    }

    /// Hands a frame over and leaves an empty list in its place. A loading screen does not wait for its turn.
    pub fn submit(&mut self, list: &mut DrawList, feedback: &mut Feedback) -> Result<()> {
        let wait = !std::mem::take(&mut self.loading);
        self.mailbox.submit(list, feedback, wait)
    }

    /// Waits until everything asked for is done.
    pub fn finish(&mut self) -> Result<()> {
        self.loading = false;
        self.mailbox.settle()?;
        self.mailbox.post(Request::Finish);
        self.mailbox.settle()
    }

    /// The last frame, drawn once more into memory.
    pub fn capture(&mut self) -> Result<Picture> {
        self.mailbox.settle()?;
        self.mailbox.post(Request::Capture);
        self.mailbox.settle()?;
        self.mailbox.take_picture().ok_or_else(|| Error::Driver("no frame has been drawn yet".into()))
    }

    /// Frees every texture and buffer. Pipelines stay: the next map needs most of them.
    pub fn clear(&mut self) {
        self.mailbox.wait_for_workers();
        self.mailbox.post(Request::Clear);
    }

    pub fn validation_messages(&self) -> usize {
        self.factory.device.instance.validation_messages()
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.mailbox.wait_for_workers();
        self.workers = None;
        self.mailbox.close();
        for thread in self.threads.drain(..) {
            // A panic was reported when it happened.
            thread.join().ok();
        }
    }
}
