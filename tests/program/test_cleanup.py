"""However a run ends, Case.finish must find no process and no scratch file."""

import os
import resource
import signal
import time

from harness import SMALL, Case

ENDLESS = ("run", "pagerank", *SMALL, "--repeat", 10_000, "--iterations", 1000, "--output", "out")


class Cleanup(Case):
    def start_and_await_work(self):
        process = self.start(*ENDLESS)
        while not list(self.scratch.glob("*/shuffle-*")):
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        return process

    def test_a_signal_to_the_group_or_to_the_driver_alone(self):
        for send, number in [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)]:
            process = self.start_and_await_work()
            send(process.pid, number)
            self.assertEqual(self.finish(process), (-number, "", ""))
            self.assertEqual(list(self.folder.iterdir()), [self.scratch])

    def test_executors_clean_up_after_a_killed_driver(self):
        process = self.start_and_await_work()
        process.kill()
        self.assertEqual(self.finish(process)[0], -signal.SIGKILL)
        self.assertEqual(list(self.folder.iterdir()), [self.scratch])

    def test_a_failed_write_leaves_the_old_output(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))

        old = self.file("out", "old")
        process = self.start("run", "pagerank", *SMALL, "--output", old, preexec_fn=limit_files)
        status, _, err = self.finish(process)
        self.assertEqual((status, old.read_text()), (1, "old"))
        self.assertIn("File too large", err)

    def test_a_scratch_folder_too_deep_for_a_socket(self):
        deep = self.folder / ("d" * 150)
        deep.mkdir()
        self.run_once("pagerank", *SMALL, "--scratch-dir", deep)
        self.assertEqual(list(deep.iterdir()), [])
