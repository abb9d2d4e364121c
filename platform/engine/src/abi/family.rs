//! Three engines call themselves version 8, and their tables differ. Each table is declared by its members' names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Ioquake3,
    OpenArena,
    Quake3e,
}

const IOQUAKE3_IMPORTS: &str = "Printf Error Milliseconds Hunk_Alloc Hunk_AllocateTempMemory Hunk_FreeTempMemory Malloc
    Free Cvar_Get Cvar_Set Cvar_SetValue Cvar_CheckRange Cvar_SetDescription Cvar_VariableIntegerValue Cmd_AddCommand
    Cmd_RemoveCommand Cmd_Argc Cmd_Argv Cmd_ExecuteText CM_ClusterPVS CM_DrawDebugSurface FS_FileIsInPAK FS_ReadFile
    FS_FreeFile FS_ListFiles FS_FreeFileList FS_WriteFile FS_FileExists CIN_UploadCinematic CIN_PlayCinematic
    CIN_RunCinematic CL_WriteAVIVideoFrame IN_Init IN_Shutdown IN_Restart ftol Sys_SetEnv Sys_GLimpSafeInit
    Sys_GLimpInit Sys_LowPhysicalMemory";

const QUAKE3E_IMPORTS: &str = "Printf Error Milliseconds Microseconds Hunk_Alloc Hunk_AllocateTempMemory
    Hunk_FreeTempMemory Malloc Free FreeAll Cvar_Get Cvar_Set Cvar_SetValue Cvar_CheckRange Cvar_SetDescription
    Cvar_SetGroup Cvar_CheckGroup Cvar_ResetGroup Cvar_VariableStringBuffer Cvar_VariableString
    Cvar_VariableIntegerValue Cmd_AddCommand Cmd_RemoveCommand Cmd_Argc Cmd_Argv Cmd_ExecuteText CM_ClusterPVS
    CM_DrawDebugSurface FS_ReadFile FS_FreeFile FS_ListFiles FS_FreeFileList FS_WriteFile FS_FileExists
    CIN_UploadCinematic CIN_PlayCinematic CIN_RunCinematic CL_WriteAVIVideoFrame CL_SaveJPGToBuffer CL_SaveJPG
    CL_LoadJPG CL_IsMinimized CL_SetScaling Sys_SetClipboardBitmap Sys_LowPhysicalMemory Com_RealTime GLimp_InitGamma
    GLimp_SetGamma GLimp_Init GLimp_Shutdown GLimp_EndFrame GL_GetProcAddress VKimp_Init VKimp_Shutdown
    VK_GetInstanceProcAddr VK_CreateSurface";

/// What any engine has, in the order that they all keep.
const EXPORTS: &str =
    "Shutdown BeginRegistration RegisterModel RegisterSkin RegisterShader RegisterShaderNoMip LoadWorld
    SetWorldVisData EndRegistration ClearScene AddRefEntityToScene AddPolyToScene LightForPoint AddLightToScene
    AddAdditiveLightToScene AddLinearLightToScene RenderScene LFX_ParticleEffect SetColor DrawStretchPic DrawStretchRaw
    UploadCinematic BeginFrame EndFrame MarkFragments LerpTag ModelBounds RegisterFont RemapShader GetEntityToken inPVS
    TakeVideoFrame";

const QUAKE3E_LAST_EXPORTS: &str =
    "ThrottleBackend FinishBloom SetColorMappings CanMinimize GetConfig VertexLighting SyncRender";

pub const MAX_EXPORTS: usize = 38;

impl Family {
    /// What the window is called under the engine's own renderer.
    pub fn window_title(self) -> &'static str {
        match self {
            Self::Ioquake3 => "ioquake3",
            Self::OpenArena => "OpenArena",
            Self::Quake3e => "Quake 3: Arena",
        }
    }

    pub fn imports(self) -> impl Iterator<Item = &'static str> {
        let all = if self == Self::Quake3e { QUAKE3E_IMPORTS } else { IOQUAKE3_IMPORTS };
        all.split_whitespace().filter(move |&name| self != Self::OpenArena || name != "Cvar_SetDescription")
    }

    pub fn import_slot(self, name: &str) -> Option<usize> {
        self.imports().position(|import| import == name)
    }

    pub fn exports(self) -> impl Iterator<Item = &'static str> {
        let has = move |name: &&str| match *name {
            "AddLinearLightToScene" => self == Self::Quake3e,
            "LFX_ParticleEffect" => self == Self::OpenArena,
            _ => true,
        };
        let last = if self == Self::Quake3e { QUAKE3E_LAST_EXPORTS } else { "" };
        EXPORTS.split_whitespace().filter(has).chain(last.split_whitespace())
    }
}

#[cfg(test)]
mod tests {
    use super::{Family::*, *};

    #[test]
    fn sizes_and_offsets_are_those_of_the_headers() {
        let all = [Ioquake3, OpenArena, Quake3e];
        assert_eq!(all.map(|family| family.imports().count()), [40, 39, 56]);
        assert_eq!(all.map(|family| family.exports().count()), [30, 31, MAX_EXPORTS]);
        assert_eq!(all.map(|family| family.import_slot("FS_ReadFile")), [22, 21, 28].map(Some));
        assert_eq!(all.map(|family| family.exports().position(|name| name == "RenderScene")), [15, 15, 16].map(Some));
        assert_eq!(all.map(|family| family.exports().position(|name| name == "SetColor")), [16, 17, 17].map(Some));
    }
}
