"""Database models for LTI. A platform is a Moodle site, and a context is one of its courses."""

from django.db import models
from django.utils import timezone

from classroom.models import NAME_LIMIT, USER, Assignment, Course, RosterEntry, Submission

ID_LIMIT = 255  # LTI's own


class ToolKey(models.Model):
    """The key that signs what we send. It is in the database, so that backups hold it."""

    private_pem = models.TextField()
    public_pem = models.TextField()
    made_at = models.DateTimeField(default=timezone.now)


class RegistrationLink(models.Model):
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    is_used = models.BooleanField(default=False)


class UsedNonce(models.Model):
    value = models.CharField(primary_key=True, max_length=64)
    used_at = models.DateTimeField(default=timezone.now, db_index=True)


class Platform(models.Model):
    issuer = models.CharField(max_length=ID_LIMIT)
    client_id = models.CharField(max_length=ID_LIMIT)
    deployments = models.JSONField(default=list)
    auth_url = models.TextField()
    token_url = models.TextField()
    keys_url = models.TextField()
    is_active = models.BooleanField(default=True)
    # Kept, so that launches go on while its keys cannot be fetched.
    key_set = models.JSONField(default=dict)
    keys_checked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["issuer", "client_id"], name="one_platform")]

    @property
    def addresses(self) -> tuple[str, ...]:
        return self.issuer, self.auth_url, self.token_url, self.keys_url


class Identity(models.Model):
    """Who someone is on a platform. An email address never stands in for it."""

    issuer = models.CharField(max_length=ID_LIMIT)
    subject = models.CharField(max_length=ID_LIMIT)
    user = models.ForeignKey(USER, models.CASCADE, related_name="lti_identities")
    name = models.CharField(max_length=NAME_LIMIT, blank=True)  # as the platform last gave it
    made_account = models.BooleanField(default=True)  # until it is joined to an older account

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_identity")]


class Context(models.Model):
    platform = models.ForeignKey(Platform, models.CASCADE, related_name="contexts")
    deployment = models.CharField(max_length=ID_LIMIT)
    context_id = models.CharField(max_length=ID_LIMIT)
    course = models.OneToOneField(Course, models.CASCADE, related_name="lti")
    language = models.CharField(max_length=10, default="en")  # of the feedback that is sent
    group_names = models.JSONField(default=dict)  # Moodle sends only the groups' ids
    members_url = models.TextField(blank=True)
    roster_due = models.DateTimeField(null=True)
    roster_read_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["platform", "deployment", "context_id"], name="one_context"
            )
        ]


class Member(models.Model):
    """Someone in a Moodle course. They need not have launched yet."""

    context = models.ForeignKey(Context, models.CASCADE, related_name="members", db_index=False)
    subject = models.CharField(max_length=ID_LIMIT)
    entry = models.OneToOneField(RosterEntry, models.SET_NULL, null=True, related_name="lti")
    is_teacher = models.BooleanField(default=False)  # by their last launch
    was_listed = models.BooleanField(default=False)  # on Moodle's roster
    has_left = models.BooleanField(default=False)
    groups = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["context", "subject"], name="one_member")]


class Offer(models.Model):
    """The secret key by which activities name an assignment. A copied course has the same key."""

    context = models.ForeignKey(Context, models.CASCADE, related_name="offers")
    key = models.CharField(max_length=40, db_index=True)
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["context", "key"], name="one_offer")]


class Activity(models.Model):
    """A link in a Moodle course, with its column in the gradebook."""

    context = models.ForeignKey(Context, models.CASCADE, related_name="activities", db_index=False)
    link_id = models.CharField(max_length=ID_LIMIT)
    assignment = models.ForeignKey(Assignment, models.SET_NULL, null=True, related_name="+")
    line_item_url = models.TextField(blank=True)
    compare_at = models.DateTimeField(default=timezone.now)  # its grades with those sent
    not_before = models.DateTimeField(default=timezone.now)  # a server has it, or sending failed
    failures = models.PositiveIntegerField(default=0)  # in a row

    class Meta:
        constraints = [models.UniqueConstraint(fields=["context", "link_id"], name="one_activity")]


class Delivery(models.Model):
    """What one student's cell in Moodle's gradebook should hold, and whether it does."""

    WAITING, SENT, REFUSED = "waiting", "sent", "refused"

    activity = models.ForeignKey(
        Activity, models.CASCADE, related_name="deliveries", db_index=False
    )
    member = models.ForeignKey(Member, models.CASCADE, related_name="deliveries")
    submission = models.ForeignKey(Submission, models.SET_NULL, null=True, related_name="+")
    score = models.JSONField()
    state = models.CharField(max_length=10, default=WAITING, db_index=True)
    reason = models.CharField(max_length=20, blank=True)  # a key of `reason_in_words`
    stamped_at = models.DateTimeField(null=True)  # the timestamp of the last attempt

    class Meta:
        constraints = [models.UniqueConstraint(fields=["activity", "member"], name="one_delivery")]
