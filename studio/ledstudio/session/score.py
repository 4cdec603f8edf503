"""What Play plays: the project's sequence, or else the script that was opened."""

from dataclasses import replace

from ledstudio_drivers import Simulation

from ..project import Project


class Score:
    def __init__(self, imported: Simulation | None = None) -> None:
        self._imported = imported
        self._compiled: tuple[object, Simulation] | None = None

    def of(self, project: Project) -> Simulation | None:
        return self.sequence(project) or self.imported(project)

    def sequence(self, project: Project) -> Simulation | None:
        if not project.has_sequence:
            return None
        tracks = [(m.device, m.transport, m.keyframes or m.settings) for m in project.members]
        inputs = (tracks, project.length_ms, project.loop)
        if self._compiled is None or self._compiled[0] != inputs:
            from ..sequences import compile_sequence

            self._compiled = (inputs, Simulation(compile_sequence(project)))
        return self._compiled[1]

    def imported(self, project: Project) -> Simulation | None:
        """The opened traffic on the project's boards, as long as its devices are there."""
        if self._imported is None:
            return None
        script = self._imported.script
        devices = {device.name: device for device in project.devices}
        if any(d.name not in devices or devices[d.name].chip is not d.chip for d in script.devices):
            return None
        now = tuple(devices[device.name] for device in script.devices)
        if now != script.devices:
            steps = tuple(step._replace(device=devices[step.device.name]) for step in script.steps)
            self._imported = Simulation(replace(script, devices=now, steps=steps))
        return self._imported
