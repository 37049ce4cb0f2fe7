"""Runs `advise`, and checks what must hold of all advice."""

from harness import Case

NOT_THE_USERS = ("PythonRDD.scala", "NativeMethodAccessorImpl", "CompletableFuture", "belady")


def of_kind(document, kind):
    return [item for item in document["advice"] if item["kind"] == kind]


def kinds(document):
    """Returns the kinds of the advice that saves 1% or more, in order."""
    return [item["kind"] for item in document["advice"] if item["saving_share"] >= 0.01]


class AdviceCase(Case):
    def advise(self, log, *options):
        return self.checked(self.document("advise", self.file("log", log.bytes()), *options))

    def checked(self, document):
        savings = [item["saving_seconds"] for item in document["advice"]]
        self.assertEqual(savings, sorted(savings, reverse=True))
        busy = document["busy_seconds"]
        for item in document["advice"]:
            self.assertLessEqual(item["saving_low_seconds"], item["saving_seconds"], item)
            self.assertLessEqual(item["saving_seconds"], item["saving_high_seconds"], item)
            self.assertLessEqual(item["saving_high_seconds"], busy + 1e-6, item)
            self.assertGreaterEqual(item["saving_seconds"], 0, item)
            self.assertAlmostEqual(item["saving_share"] * busy, item["saving_seconds"])
            for word in NOT_THE_USERS:
                self.assertNotIn(word, str(item))
        return document

    def assert_in_range(self, item, *shares):
        for share in shares:
            self.assertTrue(item["saving_low_share"] <= share <= item["saving_high_share"], item)
