"""A project: devices with their settings, scenes and a sequence. Every edit makes a new one."""

from .model import Curve, Keyframe, Member, Project, Scene, Transition

__all__ = ["Curve", "Keyframe", "Member", "Project", "Scene", "Transition"]
