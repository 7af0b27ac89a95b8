from sbtool.documents.detect import open_document
from sbtool.documents.diff.rows import diff_roots
from sbtool.documents.editing.as_text import TextEdit, discard_draft
from sbtool.documents.editing.editor import Editor
from tests.documents.helpers import small_world


def test_a_second_attempt_forgets_where_the_first_moved_an_entity():
    with open_document(small_world()) as document:
        editor = Editor(document.value_tree(), document.name)
        edit = TextEdit(editor, "entities.0,0[0].content.tilePosition")
        draft = edit.new_draft()
        for position in ("[40, 4]", "[2, 4]"):
            draft.write_text(position, "utf-8")
            edit.accept(draft)
            editor.settle()
        discard_draft(draft)

        changes = diff_roots(editor.tree, editor.tree.root, editor.root, [])

        assert [(row["path"], row["new"]) for row in changes] == [
            ("entities.0,0[0].content.tilePosition[0]", 2)
        ]
        assert editor.notes == []
