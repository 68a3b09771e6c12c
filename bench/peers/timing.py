import time


def peak_megabytes():
    """getrusage would count the process that started this one."""
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e6


def measure(work, rounds, calls=1):
    """Seconds a call: the best of `rounds` rounds of `calls` calls."""
    cpu, wall = [], []
    for _ in range(rounds):
        cpu_start, wall_start = time.process_time(), time.perf_counter()
        for _ in range(calls):
            work()
        cpu.append(time.process_time() - cpu_start)
        wall.append(time.perf_counter() - wall_start)
    return {"cpu": min(cpu) / calls, "wall": min(wall) / calls, "megabytes": peak_megabytes()}
