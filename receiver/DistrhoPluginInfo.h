// What the plugin is, under the file name that DPF asks for.
#pragma once

#define DISTRHO_PLUGIN_BRAND "dp"

// DPF fixes a plugin's channels when it is compiled, so the mono layout is a plugin of its own.
#ifdef DP_MONO
#define DISTRHO_PLUGIN_NAME "dp Receiver Mono"
#define DISTRHO_PLUGIN_URI "urn:dp:receiver-mono"
#define DISTRHO_PLUGIN_CLAP_ID "dp.receiver-mono"
#define DISTRHO_PLUGIN_CLAP_FEATURES "audio-effect", "utility", "mono"
#define DISTRHO_PLUGIN_VST3_CATEGORIES "Fx|Tools|Mono"
#define DISTRHO_PLUGIN_NUM_OUTPUTS 1
#else
#define DISTRHO_PLUGIN_NAME "dp Receiver"
#define DISTRHO_PLUGIN_URI "urn:dp:receiver"
#define DISTRHO_PLUGIN_CLAP_ID "dp.receiver"
#define DISTRHO_PLUGIN_CLAP_FEATURES "audio-effect", "utility", "stereo"
#define DISTRHO_PLUGIN_VST3_CATEGORIES "Fx|Tools|Stereo"
#define DISTRHO_PLUGIN_NUM_OUTPUTS 2
#endif

// The inputs are never read. They exist because OBS hosts only effects, not generators.
#define DISTRHO_PLUGIN_NUM_INPUTS DISTRHO_PLUGIN_NUM_OUTPUTS
#define DISTRHO_PLUGIN_IS_RT_SAFE 1
#define DISTRHO_PLUGIN_WANT_LATENCY 1

#define DISTRHO_PLUGIN_HAS_UI 1
// The editor reads the plugin itself. This also makes the VST3 a single component.
#define DISTRHO_PLUGIN_WANT_DIRECT_ACCESS 1
#define DISTRHO_UI_USE_NANOVG 1
#define DISTRHO_UI_FILE_BROWSER 0
#define DISTRHO_UI_DEFAULT_WIDTH 380
#define DISTRHO_UI_DEFAULT_HEIGHT 284
