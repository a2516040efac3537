"""Short ways to act as the instructor."""

from decimal import Decimal

from classroom import assignments


def release(scene):
    assignments.set_released(assignment=scene.assignment, released=True)


def remark(scene, text="Give reasons", points="-0.5"):
    return scene.course.remarks.create(text=text, points=Decimal(points))
