"""The cells of an assignment in a real kernel, run as an editor runs them."""

import pytest
from jupyter_client.manager import start_new_kernel

CHECK = 'ps07.check("two_queues")'


@pytest.fixture(scope="module")
def client():
    manager, client = start_new_kernel()
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def run(client):
    def run(code, cell=None):
        """The outputs of a cell, as (type, content)."""
        content = {"code": code, "silent": False, "stop_on_error": False}
        request = client.session.msg("execute_request", content, metadata={"cellId": cell or code})
        client.shell_channel.send(request)
        outputs = []
        while True:
            message = client.get_iopub_msg(timeout=60)
            if message["parent_header"].get("msg_id") != request["header"]["msg_id"]:
                continue
            if message["content"].get("execution_state") == "idle":
                return outputs
            if message["msg_type"] not in ("status", "execute_input"):
                outputs.append((message["msg_type"], message["content"]))

    run("%reset -f\nimport os; os.environ.pop('NBGRADER_EXECUTION', None)")
    run("from qteach import Assignment; ps07 = Assignment('ps07')")
    return run


def shown(outputs, form="text/plain"):
    ((kind, content),) = outputs
    assert kind == "display_data"
    return content["data"][form]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [("clinic", "needs quotes"), ("5", "no question 5"), ("'clinic_model'", "no question 'clin")],
)
def test_a_slip_in_a_questions_name_is_answered_with_the_names(run, slip, cause):
    run("clinic = ps07.numbers('clinic')")
    ((kind, error),) = run(f"ps07.hint({slip})")
    assert kind == "error" and cause in error["traceback"][0]
    assert error["traceback"][5] == '  5. "clinic": The walk-in clinic'


def test_a_check_shows_its_feedback_and_nothing_else(run):
    assert "Not answered yet: 0 of 4" in shown(run(CHECK))
    run("rates = [4, 6]; loads = [8 / 4, 8 / 6]")
    text = shown(run(CHECK))
    assert "Partly right: 1 of 4" in text
    assert "Reread section 7.4" in text


@pytest.mark.parametrize(
    "edit", ["rates = 1 / 0", "rates = [4, 6", "# gone", "1 / 0\nrates = [4, 6]"]
)
def test_an_answer_does_not_outlive_its_cell(run, edit):
    run("rates = [4, 6]", cell="answer")
    assert "1 of 4" in shown(run(CHECK))
    run(edit, cell="answer")
    assert "rates: Not defined" in shown(run(CHECK))


def test_an_answer_built_in_two_cells_survives_a_rerun(run):
    run("rates = [2, 3]", cell="first")
    for _ in range(2):
        assert run("rates = [2 * x for x in rates]", cell="second") == []
        assert "1 of 4" in shown(run(CHECK))


def test_a_change_of_student_is_noticed_and_the_text_stays_text(run):
    run("student = '<b>$x$'")
    assert "&lt;b&gt;$x$" in shown(run("s = ps07.numbers('switches')"), "text/html")
    run("student = 1234")
    assert "`student` has changed" in shown(run("ps07.check('switches')"))
    assert "Numbers for 1234" in shown(run("s = ps07.numbers('switches')"))
    assert "has changed" not in shown(run("ps07.check('switches')"))


def test_hints_come_one_at_a_time_and_then_the_solution(run):
    texts = [shown(run("ps07.hint('switches')")) for _ in range(4)]
    assert [text.count("**Hint") for text in texts] == [1, 2, 3, 3]
    assert ["ps07.solution" in text for text in texts] == [False, False, True, True]
    assert "Worked solution" in shown(run("ps07.solution('switches')"))


def test_an_instructor_can_turn_help_off(run):
    run("ps07 = Assignment('ps07', hints=False, solutions=False)")
    assert "turned off" in shown(run("ps07.hint('switches')"))
    assert "turned off" in shown(run("ps07.solution('switches')"))
    assert "hint" not in shown(run(CHECK))
    assert run("Assignment('ps07', solutions='no')")[0][0] == "error"


def test_the_grader_gets_the_mark_whatever_the_display_settings(run):
    run("os.environ['NBGRADER_EXECUTION'] = 'autograde'; rates = [4, 6]")
    run("%precision 0\n%config InteractiveShell.ast_node_interactivity = 'none'")
    outputs = run('ps07.check("two_queues", out_of=10)')
    run("%precision\n%config InteractiveShell.ast_node_interactivity = 'last_expr'")
    assert [kind for kind, _ in outputs] == ["display_data", "execute_result"]
    assert outputs[1][1]["data"]["text/plain"] == "2.5"


def test_the_names_that_a_table_shows_are_defined(run):
    for student in ("Ada", "Grace"):
        assert "switches.K" in shown(run(f"student = '{student}'; line = ps07.numbers('switches')"))
        assert run("assert switches is line") == []
    run("switches = 'my own'; line = ps07.numbers('switches')")
    assert run("assert switches == 'my own'") == []
