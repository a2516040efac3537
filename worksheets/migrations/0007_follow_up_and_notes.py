from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0006_handed_in_revision"),
    ]

    operations = [
        migrations.AddField(
            model_name="cause",
            name="notes",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="measure",
            name="due",
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="measure",
            name="owner",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="measure",
            name="status",
            field=models.CharField(default="open", max_length=10),
        ),
        migrations.AddConstraint(
            model_name="measure",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["open", "done", "dropped"])),
                name="measure_status",
            ),
        ),
    ]
