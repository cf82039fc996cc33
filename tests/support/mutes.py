"""Restoring settings never lifts a mute, so a dp that tests share needs this too."""


def lift_mutes(client):
    for action in ("panic_mute", "input_mute_toggle", "toggle_mute"):
        client.act(action, muted=False)
    state = client.state()
    for track in {track.id for track in state.setup.mixer.tracks} & {*state.desk.muted}:
        client.act("mute_track", track=track, muted=False)
