from spp.model import cores


def test_runs_share_the_cores_that_other_programs_leave(monkeypatch):
    clocks = [0.0, 0.0, 0.0]
    monkeypatch.setattr(cores, "_clocks", lambda: tuple(clocks))
    monkeypatch.setattr(cores, "usable_cores", lambda: 6)

    def after_a_second(claim, idle, own):
        clocks[:] = clocks[0] + 1, clocks[1] + idle, clocks[2] + own
        return claim.renew()

    with cores.free_cores(1000) as claim:
        assert after_a_second(claim, idle=2.9, own=1) == 4
        assert after_a_second(claim, idle=0, own=1.3) == 1
        with cores.free_cores(1000):
            assert after_a_second(claim, idle=2, own=2) == 2
        assert after_a_second(claim, idle=60, own=2) == 6
