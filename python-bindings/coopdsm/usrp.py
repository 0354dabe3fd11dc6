# SPDX-License-Identifier: GPL-3.0-or-later
"""Gets gr-uhd's USRP Source and USRP Sink ready for the radio blocks.

    from gnuradio.coopdsm import usrp
    usrp.prepare(source=usrp_rx, sink=usrp_tx, sample_rate=1e6)

Call it once both blocks have their rate, clock source and time source, and before the start.
"""

import math as _math
import re as _re
import time as _time
import typing as _typing

__all__ = ["RX_STREAM_ARGS", "TX_STREAM_ARGS", "prepare"]

# A packet leaves the radio only when it is full, and that wait is part of a relay's guard time.
RX_STREAM_ARGS = "spp=256"
# Otherwise the rest of a late burst may still go out, into another node's slot.
TX_STREAM_ARGS = "underflow_policy=next_burst"

_PATIENCE = 2.5  # seconds for a reference to lock, or a pulse to come
_MOST_RATIO = 4096


def _reason(error: Exception) -> str:
    """UHD's message, without the names of its exception classes."""
    return " ".join(_re.sub(r"\b\w+Error: ", "", str(error)).split())


def _is_good(ratio: float) -> bool:
    """With fewer than two half-band filters, the CIC filter's droop smears the symbols."""
    whole = round(ratio)
    return abs(ratio - whole) < 1e-6 * ratio and (whole in (1, 2) or whole % 4 == 0)


def _good_rates(clock: float) -> list[float]:
    """In rising order. Only whole numbers, which can be typed at every node."""
    return [clock / ratio for ratio in range(_MOST_RATIO, 0, -1)
            if _is_good(ratio) and round(clock) % ratio == 0]


def _runs_well(device: _typing.Any, rate: float) -> bool:
    return (abs(device.get_samp_rate() / rate - 1) < 1e-6
            and _is_good(device.get_clock_rate() / rate))


def _require_good_rate(device: _typing.Any, rate: float) -> None:
    if _runs_well(device, rate):
        return
    clock, actual = device.get_clock_rate(), device.get_samp_rate()
    fault = (f"makes {actual:.9g} samples a second when asked for {rate:.9g}"
             if abs(actual / rate - 1) >= 1e-6 else
             f"filters {rate:.9g} samples a second badly, since its clock of {clock:.9g} Hz is not "
             "a multiple of four times that")
    rates = _good_rates(clock)
    lowest = actual if actual > 1.01 * rate else 0
    nearest = [*[good for good in rates if lowest <= good < rate][-1:],
               *[good for good in rates if good > rate and good >= lowest][:1]]
    raise ValueError(f"rate: this radio {fault}. The nearest good rates are "
                     f"{' and '.join(f'{good:.9g}' for good in nearest)}. Give every node the same "
                     "one, or give this node a higher one as its radio rate")


def _wait_for(condition: _typing.Callable[[], bool], fault: str) -> None:
    deadline = _time.monotonic() + _PATIENCE
    while not condition():
        if _time.monotonic() > deadline:
            raise RuntimeError(fault)
        _time.sleep(0.002)


def _require_reference(device: _typing.Any) -> None:
    """gr-uhd checks this only in its constructor, before anybody can choose a clock source."""
    for board in range(device.get_num_mboards()):
        source = device.get_clock_source(board)
        sensor = "mimo_locked" if source == "mimo" else "ref_locked"
        if source != "internal" and sensor in device.get_mboard_sensor_names(board):
            _wait_for(lambda: device.get_mboard_sensor(sensor, board).to_bool(),
                      f"clock-source: the radio does not lock to its {source} 10 MHz reference; "
                      "check the cable and its level, or use the internal one")


def _try_streams(source: _typing.Any, sink: _typing.Any) -> None:
    """gr-uhd makes its streamers in start(), where an exception would hang the flowgraph."""
    try:
        if sink is not None:
            sink.start()
            sink.stop()
        if source is not None:
            # Else its first read ends just before the stream begins, and it then sleeps for 0.25 s.
            source.set_recv_timeout(0.3, True)
            source.start()
            # The stream begins 0.1 s later. The second stop drops what was still on its way.
            for pause in (0.15, 0.03):
                _time.sleep(pause)
                source.stop()
    except RuntimeError as error:
        advice = ""
        if source is not None and sink is not None:
            inputs = source.output_signature().max_streams()
            outputs = sink.input_signature().max_streams()
            advice = (f". This node has {inputs} receive and {outputs} transmit antennas, and a "
                      "B210 needs as many of each" * (inputs != outputs))
        raise RuntimeError(f"the radio cannot start: {_reason(error)}{advice}") from None


def _set_time(device: _typing.Any) -> None:
    import gnuradio.uhd as uhd

    def whole_sample(seconds: float) -> _typing.Any:
        # After an odd number of ticks, an X410 finds every burst late.
        rate = device.get_samp_rate()
        return uhd.time_spec(int(seconds), _math.floor(seconds % 1 * rate) / rate)

    if device.get_num_mboards() == 1 and device.get_time_source(0) in ("internal", "none"):
        device.set_time_now(whole_sample(_time.time()), uhd.ALL_MBOARDS)
        return
    last = device.get_time_last_pps().get_real_secs()
    _wait_for(lambda: device.get_time_last_pps().get_real_secs() != last,
              "time-source: the radio sees no pulse per second")
    device.set_time_next_pps(whole_sample(_time.time() + 1))
    _time.sleep(1.2)


def prepare(source: _typing.Any = None, sink: _typing.Any = None, *,
            sample_rate: _typing.Optional[float] = None, set_time: bool = True) -> None:
    """Checks one USRP's blocks, and gives the device the computer's time.

    Raises ValueError if the device coerces `sample_rate` or filters it badly, and RuntimeError if
    it lacks its reference or cannot stream. With `set_time` off, its time stays as it is.
    """
    devices = [device for device in (source, sink) if device is not None]
    if not devices:
        raise ValueError("source: give a USRP Source, a USRP Sink, or both")
    _require_reference(devices[0])
    # A B210 settles its clock only now, and a time that was set before would double.
    _try_streams(source, sink)
    for device in devices:
        _require_good_rate(device, sample_rate or device.get_samp_rate())
    if set_time:
        _set_time(devices[0])
