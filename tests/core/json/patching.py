from sbtool.core.json.patch import PlainTarget, apply_operations


def apply_patch(document, operations):
    target = PlainTarget(document)
    apply_operations(target, operations)
    return target.root
