// Written by scripts/make_types.py.
export interface Actions {
  add_effect: { track?: number; kind: string; index?: number | null };
  add_lane: { name: string; key?: string; sound?: string };
  add_lane_effect: { lane: string; kind: "eq" | "filter" | "low_pass" | "compressor" | "limiter" | "gate" | "gain" | "distortion" | "bitcrush" | "chorus" | "delay" | "reverb" | "widener" };
  add_plugin: { track?: number; name?: string; path?: string; index?: number | null };
  add_track: { kind?: "audio" | "group" | "effect" | "output"; name?: string; input?: string; connected?: boolean; after?: number | null; colour?: string | null };
  allow_origin: { origin: string; allowed?: boolean };
  arm_track: { track: number; enabled?: boolean | null };
  auto_processors_add: {  };
  bind_hotkey: { keys: string; action: string; arguments?: Record<string, unknown>; hold?: boolean; index?: number | null; replace?: boolean };
  bind_midi: { binding: Partial<MidiBinding>; index?: number | null };
  cancel_hotkey_recording: {  };
  cancel_midi_learn: {  };
  choose_profile: { name: string };
  clear_presets: {  };
  connect_input: { track: number; input: string; enabled?: boolean | null };
  connect_track: { track: number; to: number; enabled?: boolean | null };
  copy_profile: { name: string };
  copy_slot: { to: number; slot?: number | null };
  delete_profile: { name: string };
  delete_scene: { name: string };
  delete_slot: { slot: number };
  dismiss_notice: { id?: number | null };
  driver_panel: {  };
  duck_track: { track: number; by: number; threshold_db?: number | null; depth_db?: number | null; attack_ms?: number | null; release_ms?: number | null };
  effect_active: { track?: number; index: number; enabled?: boolean | null };
  factory_reset: {  };
  feed_output: { track: number; to: string; enabled?: boolean | null };
  feed_solo: { to: string; enabled?: boolean | null };
  import_profile: { profile: Partial<Profile> };
  import_slot: { slot: number; preset: Partial<Slot> };
  input_gain: { delta?: number };
  input_mute_toggle: { muted?: boolean | null };
  install_model: { name?: "deepfilternet3" };
  ipc_toggle: { enabled?: boolean | null };
  keys_toggle: { enabled?: boolean | null };
  learn_midi: { action: string; arguments?: Record<string, unknown>; mode?: "toggle" | "momentary" | "continuous" | "note" | "latching" | "trigger" | "relative" | null; index?: number | null };
  load_preset: { index?: number };
  load_starter: { name: string; slot?: number | null };
  load_stream_mix: {  };
  master_bypass: { bypassed?: boolean | null };
  master_bypass_as_shown: {  };
  mixer_toggle: { enabled?: boolean | null };
  monitor_toggle: { enabled?: boolean | null };
  move_effect: { track?: number; index: number; to: number };
  move_hotkey: { index: number; to: number };
  move_track: { track: number; to: number };
  mute_track: { track: number; muted?: boolean | null };
  next_preset: {  };
  panic_mute: { muted?: boolean | null };
  plugin_bypass: { track?: number; index?: number; bypassed?: boolean | null };
  plugin_bypass_as_shown: { index?: number };
  plugin_editor: { track?: number; index: number; open?: boolean };
  plugin_folder: { path: string; enabled?: boolean };
  press_lane: { lane: string; down?: boolean | null };
  previous_preset: {  };
  quit: {  };
  recall_scene: { name: string };
  record_hotkey: { action?: string | null; arguments?: Record<string, unknown>; hold?: boolean; index?: number | null };
  recording_toggle: { enabled?: boolean | null };
  redo: {  };
  refresh_devices: {  };
  refresh_midi_devices: {  };
  remove_effect: { track?: number; index: number };
  remove_lane: { lane: string };
  remove_lane_effect: { lane: string; index: number };
  remove_send: { track: number; to: number; name?: string };
  remove_track: { track: number };
  rename_effect: { track?: number; index: number; name: string };
  rename_slot: { slot: number; name: string };
  reset_auto: {  };
  reset_hotkeys: {  };
  reset_parameters: { track?: number; index: number };
  restore: { settings: Partial<Settings> };
  retry_plugin: { track?: number; index: number };
  safety_limiter_toggle: { enabled?: boolean | null };
  save_scene: { name: string };
  scan_plugins: { afresh?: boolean };
  select_devices: { host_api?: string | null; input?: string | null; output?: string | null; rate?: number | null; block?: number | null; input_channels?: Array<number> | null; output_channels?: Array<number> | null; exclusive?: boolean | null };
  select_monitor: { device?: string | null; host_api?: string | null; block?: number | null };
  select_speakers: { output?: string };
  set_channel_mode: { mode: "auto" | "mono" | "stereo" };
  set_headroom: { enabled?: boolean | null; value?: number | null };
  set_hold: { lane: string; hold?: Partial<Hold> | null; preset?: string };
  set_lane: { lane: string; name?: string | null; key?: string | null; note?: number | null; sound?: string | null; gain_db?: number | null; pan?: number | null; bus?: number | null; stop_on_release?: boolean | null; tail_ms?: number | null };
  set_lane_effect: { lane: string; index: number; values?: Record<string, number> | null; bypassed?: boolean | null; to?: number | null };
  set_network: { enabled?: boolean | null; port?: number | null; names?: Array<string> | null; certificate?: string | null; key?: string | null };
  set_osc: { enabled?: boolean | null; port?: number | null };
  set_parameter: { track?: number; index: number; name: string; value: number };
  set_parameters: { track?: number; index: number; values: Record<string, number> };
  set_plugin_parameter: { track?: number; index: number; parameter: number; value: number };
  set_preferences: { audit?: boolean | null; recording_folder?: string | null; start_hidden?: boolean | null; start_with_system?: boolean | null; release_address?: string | null; welcomed?: boolean | null; http_enabled?: boolean | null; http_port?: number | null; websocket_enabled?: boolean | null; websocket_port?: number | null; language?: string | null };
  set_preload: { megabytes: number };
  set_program_change: { enabled: boolean };
  set_safety_limiter_ceiling: { value: number };
  set_send: { track: number; to: number; gain_db?: number | null; pan?: number | null; tap?: "pre_chain" | "after_effect" | "pre_fader" | "post_fader" | null; effect?: number | null; name?: string; rename?: string | null };
  set_send_gain: { track: number; to: number; value: number; name?: string };
  set_track: { track: number; name?: string | null; colour?: string | null; input?: string | null; mono?: boolean | null; inverted?: boolean | null; delay_ms?: number | null };
  set_track_gain: { track: number; value: number };
  set_track_pan: { track: number; value: number };
  set_uxd: { buffer_ms?: number | null; headerless?: boolean | null };
  set_volume: { target: "input" | "output" | "monitor" | "receiver"; value: number };
  show_window: {  };
  silence_if_it_fails: { track?: number; index: number; enabled?: boolean | null };
  solo_track: { track: number; enabled?: boolean | null };
  sound_check: { step: "record" | "before" | "after" | "discard" };
  stop_ducking: { track: number };
  stop_sounds: {  };
  stream_source: { enabled?: boolean | null };
  switch_preset_slot: { slot?: number };
  toggle_mute: { target?: "output" | "monitor" | "receiver"; muted?: boolean | null };
  trust_plugin: { track?: number; index: number };
  type_parameter: { track?: number; index: number; name: string; text: string };
  unbind_hotkey: { index: number };
  unbind_midi: { index: number };
  undo: {  };
  use_speakers: { enabled?: boolean | null };
  virtual_microphone: { enabled?: boolean | null; force?: boolean };
  xrun_reset: {  };
}
export interface AppState { catalogue: Record<string, EffectType>; starters: Record<string, Slot>; setup: Setup; devices: Devices; monitor: Monitor; other_drivers: Array<Devices>; preferences: Preferences; input_muted: boolean; paths: Paths; panic: Paths | null; next_id: number; recording: boolean; status: Status; history: { undo: number; redo: number }; desk: MuteSoloState }
export interface Telemetry { input: Level; output: Level; load_percent: number; guard_reduction_db: number; xruns: number; chain_latency: number; latency_ms: number; monitor_latency_ms: number; recorded_seconds: number; spectrum_before: Array<number>; spectrum_after: Array<number>; effects: Record<string, Record<string, number>>; tracks: Record<string, TrackReading>; voices: number; hold_depths: Array<number>; chat: Level; solo: Level; applications: Record<string, Level>; loudness: Loudness; analyses: Array<EffectAnalysis> }
export interface MidiBinding { message: "cc" | "note" | "program" | "pitch_bend" | "cc14"; number: number; action: string; params: Record<string, unknown>; mode: "toggle" | "momentary" | "continuous" | "note" | "latching" | "trigger" | "relative"; channel: number; device: string; soft_takeover: boolean; feedback: boolean; encoding: "twos_complement" | "binary_offset" | "sign_magnitude" }
export interface Profile { name: string; lanes: Array<Lane> }
export interface Slot { name: string; chain: Array<Effect> }
export interface Settings { setup: Setup; devices: Devices; monitor: Monitor; other_drivers: Array<Devices>; preferences: Preferences; input_muted: boolean; paths: Paths; panic: Paths | null; desk: MuteSoloState }
export interface Hold { effect: "low_pass" | "bitcrush" | "chorus" | "reverb" | "widener"; on: "lane" | "bus" | "microphone" | "track"; lane: string; track: number; sweeps: Record<string, Sweep>; values: Record<string, number>; curve: "linear" | "exponential" | "s"; time_ms: number; release_ms: number; wet: WetRange }
export interface EffectType { label: string; parameters: Array<Parameter> }
export interface Setup { input_gain: number; output_volume: number; monitor_volume: number; receiver_volume: number; channel_mode: "auto" | "mono" | "stereo"; master_bypass: boolean; guard: Guard; slots: Array<Slot>; active_slot: number; loose_chain: Array<Effect>; controls: Controls; mixer: Mixer; profiles: Profiles }
export interface Devices { host_api: string; input: string; output: string; rate: number | null; block: number; input_channels: Array<number>; output_channels: Array<number>; exclusive: boolean; input_id: string; output_id: string }
export interface Monitor { host_api: string; output: string; block: number; output_id: string }
export interface Preferences { http_enabled: boolean; http_port: number; websocket_enabled: boolean; websocket_port: number; allowed_origins: Array<string>; audit: boolean; recording_folder: string; start_hidden: boolean; start_with_system: boolean; release_address: string; welcomed: boolean; virtual_microphone: boolean; key_sounds: boolean; uxd: UxdOptions; plugins: PluginOptions; network: Network; osc: Osc; stream_source: boolean; language: string; speakers: Speakers }
export interface Paths { output: boolean; monitor: boolean; receiver: boolean }
export interface Status { run: string; available: Array<Device>; stand_ins: Overrides; stream: Stream | null; stream_problem: string; monitor: Stream | null; monitor_problem: string; virtual_pipe: string; recording_path: string; plugins: Array<PluginStatus>; plugin_requests: Array<PluginRequest>; scan: Scan; midi: MidiStatus; hotkeys: HotkeyStatus; keys: KeysStatus; xrun_resets: number; device_refreshes: number; http_port: number | null; websocket_port: number | null; osc_port: number | null; network: NetworkStatus; clients: number; watchers: number; window_requests: number; sound_check: "" | "preparing" | "recording" | "ready" | "before" | "after"; sound_check_folder: string; update: Update | null; quitting: boolean; portable: boolean; audio_only: boolean; notices: Array<Notice>; sound_server: string; virtual_listeners: Array<string>; virtual_loop: boolean; input_problem: string; driver_panel_requests: number; applications: Array<Application>; track_notes: Array<TrackNote>; models: ModelStatus; watched_effects: Array<number>; virtual_muted: boolean }
export interface MuteSoloState { enabled: boolean; muted: Array<number>; soloed: Array<number>; armed: Array<number> }
export interface Level { peak_db: number; rms_db: number }
export interface TrackReading { peak_db: number; rms_db: number; ducked_db: number }
export interface Loudness { momentary_lufs: number; average_lufs: number; true_peak_db: number }
export interface EffectAnalysis { effect: number; before: Analysis; after: Analysis }
export interface Lane { name: string; key: string; note: number; sound: string; gain_db: number; pan: number; bus: number; stop_on_release: boolean; tail_ms: number; hold: Hold | null; effects: Array<LaneEffect> }
export interface Effect { kind: string; id: number; name: string; bypassed: boolean; values: Record<string, number>; plugin: Plugin | null; active: boolean }
export interface Sweep { start: number; end: number }
export interface WetRange { start: number; end: number }
export interface Parameter { name: string; label: string; minimum: number; maximum: number; default: number; unit: string; logarithmic: boolean; choices: Array<string> }
export interface Guard { enabled: boolean; ceiling_db: number; headroom_enabled: boolean; headroom_db: number }
export interface Controls { hotkeys: Array<Hotkey>; midi: Array<MidiBinding>; programs_choose_slots: boolean }
export interface Mixer { tracks: Array<Track>; solo_feeds: Array<string>; scenes: Array<Scene>; last_id: number }
export interface Profiles { all: Array<Profile>; chosen: string }
export interface UxdOptions { buffer_ms: number; headerless: boolean }
export interface PluginOptions { folders: Array<string>; trusted: Array<string>; preload_mb: number }
export interface Network { enabled: boolean; port: number; names: Array<string>; certificate: string; key: string }
export interface Osc { enabled: boolean; port: number }
export interface Speakers { enabled: boolean; output: string }
export interface Device { name: string; host_api: string; inputs: number; outputs: number; rate: number; default_input: boolean; default_output: boolean; id: string; follows: string; rates: Array<number>; blocks: Array<number> }
export interface Overrides { input: string | null; output: string | null; monitor: string | null; devices: Devices | null }
export interface Stream { rate: number; block: number; realtime: boolean }
export interface PluginStatus { id: number; phase: "running" | "failed" | "disabled" | "untrusted"; reason: string; parameters: Array<Parameter>; texts: Record<string, string>; has_editor: boolean; identifier: string }
export interface PluginRequest { number: number; id: number; what: "open" | "close" | "retry" | "type" | "picture"; parameter: string; text: string }
export interface Scan { plugins: Array<KnownPlugin>; blocked: Array<string>; requests: number; afresh: boolean; done: number; total: number }
export interface MidiStatus { inputs: Array<string>; problem: string; learning: MidiLearn | null; learnt: MidiBinding | null; devices: Array<string>; busy: Array<string>; refreshes: number }
export interface HotkeyStatus { problem: string; active: Array<string>; taken: Array<string>; recording: HotkeyRecording | null; awaiting_keys: boolean }
export interface KeysStatus { down: Array<string>; listening: boolean; problem: string; alone: boolean }
export interface NetworkStatus { addresses: Array<string>; problem: string }
export interface Update { version: string; page: string }
export interface Notice { id: number; at: number; level: "info" | "warning" | "error"; text: string }
export interface Application { name: string; program: string; outputs: Array<string> }
export interface TrackNote { track: number; label: string; text: string; warning: boolean }
export interface ModelStatus { installed: Array<"deepfilternet3">; downloading: "deepfilternet3" | null; percent: number; problem: string; too_slow: boolean; larger_block: number }
export interface Analysis { spectrum: Array<number>; peak_db: number; rms_db: number; loudness: Loudness }
export interface LaneEffect { kind: "eq" | "filter" | "low_pass" | "compressor" | "limiter" | "gate" | "gain" | "distortion" | "bitcrush" | "chorus" | "delay" | "reverb" | "widener"; values: Record<string, number>; bypassed: boolean }
export interface Plugin { path: string; name: string; state: string; description: string; silence_if_it_fails: boolean; window: WindowPosition | null }
export interface Hotkey { keys: string; action: string; params: Record<string, unknown>; hold: boolean }
export interface Track { id: number; name: string; kind: "audio" | "group" | "effect" | "output"; colour: string; input: string; mono: boolean; inverted: boolean; chain: Array<Effect>; gain_db: number; pan: number; delay_ms: number; duck: Duck | null; outputs: Array<number>; sends: Array<Send>; feeds: Array<string>; more_inputs: Array<string> }
export interface Scene { name: string; tracks: Array<Track>; muted: Array<number>; slot: number | null }
export interface KnownPlugin { path: string; name: string; vendor: string; format: string }
export interface MidiLearn { action: string; params: Record<string, unknown>; mode: "toggle" | "momentary" | "continuous" | "note" | "latching" | "trigger" | "relative"; index: number | null; since: number; mode_is_given: boolean }
export interface HotkeyRecording { action: string; params: Record<string, unknown>; hold: boolean; index: number | null; since: number }
export interface WindowPosition { x: number; y: number }
export interface Duck { by: number; threshold_db: number; depth_db: number; attack_ms: number; release_ms: number }
export interface Send { to: number; gain_db: number; pan: number; tap: "pre_chain" | "after_effect" | "pre_fader" | "post_fader"; effect: number; name: string }
