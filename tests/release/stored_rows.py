"""Prints every row as the present models read it. It runs in `fmea shell`."""

import hashlib
import json

from django.apps import apps


def plain(value):
    """Times keep their microseconds, which `dumpdata` would cut."""
    return (
        hashlib.sha256(value).hexdigest() if isinstance(value, bytes | memoryview) else str(value)
    )


def described(model):
    fields = model._meta.concrete_fields
    return {
        "table": model._meta.db_table,
        "defaults": {
            field.attname: None if callable(field.default) else field.get_default()
            for field in fields
        },
        "rows": {
            str(row.pk): {field.attname: getattr(row, field.attname) for field in fields}
            for row in model._base_manager.order_by("pk")
        },
    }


if __name__ == "__main__":
    models = apps.get_models(include_auto_created=True)
    print(json.dumps({model._meta.label: described(model) for model in models}, default=plain))
