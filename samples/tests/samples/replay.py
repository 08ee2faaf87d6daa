"""Replays a capture, lists its regions and resources, and saves the final pixels of the layer and the world."""
import sys
from pathlib import Path

import renderdoc


def walk(actions):
    for action in actions:
        yield action
        yield from walk(action.children)


renderdoc.InitialiseReplay(renderdoc.GlobalEnvironment(), [])
capture = renderdoc.OpenCaptureFile()
result = capture.OpenFile(sys.argv[1], "", None)
assert result.OK(), result.Message()
result, replay = capture.OpenCapture(renderdoc.ReplayOptions(), None)
assert result.OK(), result.Message()

actions = list(walk(replay.GetRootActions()))
for action in actions:
    if action.flags & renderdoc.ActionFlags.PushMarker:
        print("region", action.customName)
resources = {resource.name: resource for resource in replay.GetResources() if resource.type != renderdoc.ResourceType.View}
for name in resources:
    print("resource", name)

replay.SetFrameEvent(actions[-1].eventId, True)
Path("layer.rgba").write_bytes(replay.GetTextureData(resources["cpatch layer 0"].resourceId, renderdoc.Subresource()))
world = next(action for action in actions if action.flags & renderdoc.ActionFlags.Drawcall).outputs[0]
Path("world.rgba").write_bytes(replay.GetTextureData(world, renderdoc.Subresource()))
replay.Shutdown()
capture.Shutdown()
renderdoc.ShutdownReplay()
