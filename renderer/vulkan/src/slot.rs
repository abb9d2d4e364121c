//! What one frame in flight owns: its commands, its new vertices and parameters, and its queries.

use crate::Result;
use crate::descriptor::{ParameterSet, UNIFORM_RANGE};
use crate::device::{Device, Owned};
use crate::draw_list::{DrawList, MAX_MARKS, MAX_PROBES, Section};
use crate::mailbox::Feedback;
use crate::memory::Buffer;
use crate::pipeline::Factory;
use crate::transfer::Commands;
use ash::vk::{self, BufferUsageFlags as Usage};
use std::sync::Arc;

/// A frame's parameters, then its vertices, then its indices.
pub struct FrameData {
    pub set: ParameterSet,
    pub buffer: Buffer,
    pub vertices_at: u64,
    pub indices_at: u64,
}

impl FrameData {
    /// All zeros.
    pub fn new(factory: &Factory, size: usize) -> Result<Self> {
        let usage = Usage::UNIFORM_BUFFER | Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER;
        let mut buffer =
            Buffer::new(&factory.device, size + UNIFORM_RANGE, usage, gpu_allocator::MemoryLocation::CpuToGpu)?;
        buffer.mapped().fill(0);
        let set = ParameterSet::new(&factory.device, &factory.layouts, *buffer.raw)?;
        Ok(Self { set, buffer, vertices_at: 0, indices_at: 0 })
    }

    /// The device must have finished with the last contents.
    pub fn load(&mut self, factory: &Factory, list: &DrawList) -> Result<()> {
        let parts: [&[u8]; 3] = [
            bytemuck::cast_slice(&list.parameters),
            bytemuck::cast_slice(&list.vertices),
            bytemuck::cast_slice(&list.indices),
        ];
        let size = parts.iter().map(|part| part.len()).sum::<usize>();
        if size + UNIFORM_RANGE > self.buffer.size {
            *self = Self::new(factory, size * 2)?;
        }
        let starts = [0, parts[0].len(), parts[0].len() + parts[1].len()];
        for (part, start) in parts.into_iter().zip(starts) {
            self.buffer.mapped()[start..][..part.len()].copy_from_slice(part);
        }
        (self.vertices_at, self.indices_at) = (starts[1] as u64, starts[2] as u64);
        Ok(())
    }
}

pub struct Queries {
    pub timestamps: Option<Owned<vk::QueryPool>>,
    pub occlusion: Owned<vk::QueryPool>,
    /// The section that each timestamp after the first ends.
    pub marks: Vec<Section>,
    pub probes: Vec<u32>,
}

pub struct Slot {
    pub commands: Commands,
    pub data: FrameData,
    pub queries: Queries,
    pub acquired: Owned<vk::Semaphore>,
}

impl Slot {
    pub fn new(factory: &Factory) -> Result<Self> {
        let device = &factory.device;
        let pool = |kind, count: usize| {
            let info = vk::QueryPoolCreateInfo::default().query_type(kind).query_count(count as u32);
            // SAFETY: plain creation.
            device.own(unsafe { device.raw.create_query_pool(&info, None) })
        };
        let queries = Queries {
            timestamps: (device.timestamp_bits > 0)
                .then(|| pool(vk::QueryType::TIMESTAMP, MAX_MARKS + 1))
                .transpose()?,
            occlusion: pool(vk::QueryType::OCCLUSION, MAX_PROBES)?,
            marks: Vec::with_capacity(MAX_MARKS),
            probes: Vec::with_capacity(MAX_PROBES),
        };
        // SAFETY: plain creation.
        let acquired = device.own(unsafe { device.raw.create_semaphore(&Default::default(), None) })?;
        Ok(Self { commands: Commands::new(device)?, data: FrameData::new(factory, 1 << 20)?, queries, acquired })
    }

    /// Waits for the frame in this slot, if there is one, and reads its queries.
    pub fn finish(&mut self, device: &Arc<Device>, feedback: &mut Feedback) -> Result<()> {
        if !self.commands.wait()? {
            return Ok(());
        }
        let read = |pool: &vk::QueryPool, values: &mut [u64]| {
            // SAFETY: the frame has finished, and it wrote this many queries.
            !values.is_empty()
                && unsafe { device.raw.get_query_pool_results(*pool, 0, values, vk::QueryResultFlags::TYPE_64) }.is_ok()
        };
        let Queries { timestamps, occlusion, marks, probes } = &self.queries;
        let mut values = [0; MAX_PROBES];
        feedback.section_ms.fill(0.0);
        if timestamps.as_ref().is_some_and(|pool| read(pool, &mut values[..=marks.len()])) {
            for (&section, pair) in marks.iter().zip(values.windows(2)) {
                let ticks = pair[1].wrapping_sub(pair[0]) & u64::MAX >> (64 - device.timestamp_bits);
                feedback.section_ms[section as usize] += ticks as f32 * device.properties.limits.timestamp_period / 1e6;
            }
        }
        feedback.visible_probes.clear();
        if read(occlusion, &mut values[..probes.len()]) {
            feedback
                .visible_probes
                .extend(probes.iter().zip(values).filter(|(_, samples)| *samples > 0).map(|(name, _)| name));
        }
        Ok(())
    }
}
