"""Prints the milliseconds that ThorVG takes to draw each of some frames: thorvg.py FILE WIDTH HEIGHT THREADS FRAME..."""

import sys
import time

import thorvg_python as thorvg


def times_ms(path: str, width: int, height: int, threads: int, frames: list[float]) -> list[float]:
    engine = thorvg.Engine(threads=threads)
    canvas = thorvg.SwCanvas(engine)
    canvas.set_target(width, height)
    animation = thorvg.LottieAnimation(engine)
    picture = animation.get_picture()
    if picture.load(path) != thorvg.Result.SUCCESS:
        sys.exit("ThorVG cannot load it")
    picture.set_size(width, height)
    canvas.add(picture)
    times: list[float] = []
    # The first round warms it up.
    for frame in frames + frames:
        start = time.perf_counter()
        animation.set_frame(frame)
        canvas.update()
        canvas.draw(True)
        canvas.sync()
        times.append((time.perf_counter() - start) * 1e3)
    return times[len(frames) :]


print(*times_ms(sys.argv[1], *map(int, sys.argv[2:5]), [float(frame) for frame in sys.argv[5:]]))
