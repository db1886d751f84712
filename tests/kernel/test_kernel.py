"""The Jupyter kernel, through Jupyter's own clients on loopback.

Usage: GORDAN=target/debug/gordan python tests/kernel/test_kernel.py
"""

import os
import queue
import socket
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar
from xml.etree import ElementTree

import jupyter_kernel_test
import nbclient
import nbformat
from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session

CHECKOUT = Path(__file__).resolve().parents[2]
GORDAN = Path(os.environ.get("GORDAN", CHECKOUT / "target/debug/gordan")).resolve()
PATIENCE = 120
RING = "P<x, y> := PolynomialRing(Rationals(), 2);"


def setUpModule():
    folder = unittest.enterModuleContext(tempfile.TemporaryDirectory())
    os.environ["JUPYTER_DATA_DIR"] = folder
    subprocess.run([GORDAN, "--install-kernel"], check=True, capture_output=True)


class Protocol(jupyter_kernel_test.KernelTests):
    kernel_name = "gordan"
    language_name = "gordan"
    file_extension = ".inv"
    code_hello_world = 'print "hello, world";'
    code_stderr = 'SetVerbose("Invariants", 1); _ := FundamentalDegrees(InvariantRing(Alt(3)));'
    code_generate_error = "1/0;"
    code_inspect_sample = "Gcd"
    completion_samples: ClassVar = [{"text": "FundamentalDeg", "matches": {"FundamentalDegrees"}}]
    complete_code_samples: ClassVar = ["1;", "?Gcd", "help", "x := 1;\n?Gcd\n"]
    incomplete_code_samples: ClassVar = ["1 +", "for i in [1] do", '"a\n?b']
    invalid_code_samples: ClassVar = ["f(1));"]
    code_execute_result: ClassVar = [{"code": "6*7", "result": "42"}]
    code_display_data: ClassVar = [
        {"code": "print Plot(InvariantRing(Sym(2)));", "mime": "image/svg+xml"}
    ]


class Behaviour(unittest.TestCase):
    def setUp(self):
        self.manager, self.client = start_new_kernel(kernel_name="gordan")
        self.addCleanup(self.manager.shutdown_kernel)
        self.addCleanup(self.client.stop_channels)

    def run_cell(self, code, watch=lambda message: None, **options):
        """The reply, and the outputs as pairs of a kind and a content."""
        outputs = []

        def hook(message):
            if message["msg_type"] not in ("status", "execute_input"):
                outputs.append((message["msg_type"], message["content"]))
                watch(message)

        reply = self.client.execute_interactive(code, output_hook=hook, timeout=PATIENCE, **options)
        return reply["content"], outputs

    def result(self, code):
        reply, outputs = self.run_cell(code)
        self.assertEqual(reply["status"], "ok", reply)
        return outputs[-1][1]["data"]

    def test_results_are_typeset_beside_plain_text(self):
        data = self.result(RING + "x^2 - y/2;")
        self.assertEqual(data["text/plain"], "x^2 - 1/2*y")
        self.assertEqual(data["text/latex"], r"$\displaystyle x^{2} - \frac{1}{2} y$")
        self.assertIn("pmatrix", self.result("Matrix([[x, 1]]);")["text/latex"])
        self.assertIn(r"{(1 - t)(1 - t^{2})}", self.result("MolienSeries(Sym(2));")["text/latex"])
        self.assertEqual(self.result("CharacterTable(Sym(3));")["text/html"].count("<tr>"), 5)
        self.assertIn("<table>", self.result("Summary(InvariantRing(Sym(2)));")["text/html"])
        self.assertIn("\\zeta", self.result("CharacterTable(Alt(3));")["text/html"])
        svg = self.result('Plot(AdjointModule(ReductiveGroup("SL3")));')["image/svg+xml"]
        self.assertEqual(len(ElementTree.fromstring(svg).findall("{*}circle")), 7)

    def test_strings_stay_text(self):
        name = r"<b>$\\href{x}{y}$"
        self.result(f'P := PolynomialRing(Rationals(), 1); AssignNames(~P, ["{name}"]); 1;')
        for code in [f'"{name}";', "P.1^2;", f'<Matrix([[1]]), "{name}">;']:
            self.assertEqual(list(self.result(code)), ["text/plain"])
        code = f'K := QuadraticField(2); AssignNames(~K, ["{name}"]); Summary(InvariantRing(Sym(2), K));'
        html = self.result(code)["text/html"]
        self.assertEqual(ElementTree.fromstring(html).findall(".//b"), [])

    def test_output_keeps_its_order_and_loops_are_streamed(self):
        _, outputs = self.run_cell('print "a"; 2; for i in [1..3000] do i; end for;')
        self.assertEqual([kind for kind, _ in outputs[:2]], ["stream", "execute_result"])
        text = "".join(content["text"] for _, content in outputs[2:])
        self.assertEqual(text.split(), [str(i + 1) for i in range(3000)])

    def test_huge_output_is_cut_short(self):
        data = self.result(RING + "(x + y + 1)^60;")
        self.assertEqual(list(data), ["text/plain"])
        self.assertIn("characters left out", data["text/plain"])
        _, outputs = self.run_cell('for i in [1..50] do print "a"^100000; end for;')
        self.assertIn("left out", outputs[-1][1]["text"])

    def test_progress_shows_and_an_interrupt_keeps_the_workspace(self):
        def interrupt_at_progress(message):
            if message["msg_type"] == "display_data":
                self.manager.interrupt_kernel()

        code = 'kept := 7; print "early"; while true do end while;'
        reply, outputs = self.run_cell(code, interrupt_at_progress)
        self.assertEqual(reply["ename"], "Interrupted")
        self.assertEqual(outputs[0][1]["text"], "early\n")
        self.assertEqual([c for kind, c in outputs if kind == "update_display_data"][-1]["data"], {})
        self.assertEqual(self.result("kept;")["text/plain"], "7")

    def test_an_error_aborts_the_cells_that_wait(self):
        self.client.execute("t := Realtime(); while Realtime(t) lt 0.5 do end while; 1/0;")
        self.client.execute("late := 1;")
        replies = [self.client.get_shell_msg(timeout=PATIENCE)["content"] for _ in range(2)]
        self.assertEqual([reply["status"] for reply in replies], ["error", "aborted"])
        self.assertEqual(self.result("assigned late;")["text/plain"], "false")

    def test_read_asks_the_user(self):
        hook = {"allow_stdin": True, "stdin_hook": lambda _: self.client.input("21")}
        _, outputs = self.run_cell('readi n, "n?"; 2*n;', **hook)
        self.assertEqual(outputs[-1][1]["data"]["text/plain"], "42")
        self.assertEqual(self.run_cell("read s;", allow_stdin=False)[0]["status"], "error")

    def test_a_silent_request_shows_nothing(self):
        reply, outputs = self.run_cell("a := 2; a;", silent=True, user_expressions={"b": "a^5"})
        self.assertEqual(outputs, [])
        self.assertEqual(reply["user_expressions"]["b"]["data"]["text/plain"], "32")

    def test_the_cursor_counts_characters(self):
        reply = self.client.complete('"𝔽é"; Molien + 1', 12, reply=True, timeout=PATIENCE)["content"]
        self.assertEqual((reply["cursor_start"], reply["cursor_end"]), (6, 12))
        self.assertIn("MolienSeries", reply["matches"])
        reply = self.client.inspect("Gcd(4, ", reply=True, timeout=PATIENCE)["content"]
        self.assertIn("Gcd(", reply["data"]["text/plain"])

    def test_a_wrong_signature_is_dropped(self):
        content = {"code": "forged := 1;", "silent": False, "store_history": True}
        for key in [b"wrong", b""]:
            Session(key=key).send(self.client.shell_channel.socket, "execute_request", content)
        self.assertRaises(queue.Empty, self.client.get_shell_msg, timeout=0.5)
        self.assertEqual(self.result("assigned forged;")["text/plain"], "false")

    def test_it_listens_only_at_the_given_address(self):
        self.assertEqual(self.manager.ip, "127.0.0.1")
        for port in self.manager.ports:
            # A listener on all addresses would make this fail.
            with socket.socket() as other:
                other.bind(("127.0.0.2", port))
                other.listen()


class Tutorial(unittest.TestCase):
    def test_the_notebook_runs(self):
        notebook = nbformat.read(CHECKOUT / "docs/tutorial.ipynb", as_version=4)
        nbclient.NotebookClient(notebook, timeout=PATIENCE).execute()
        nbformat.validate(notebook)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        kinds = {kind for output in outputs for kind in output.get("data", {})}
        self.assertEqual(kinds, {"text/plain", "text/latex", "text/html", "image/svg+xml"})


if __name__ == "__main__":
    unittest.main()
