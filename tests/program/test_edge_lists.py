import gzip

from harness import Case, edge_text

EDGES = [(1, 20), (20, 300), (300, 1), (1, 300), (4000, 1)]
CLEAN = edge_text(EDGES)


class EdgeLists(Case):
    def ranks(self, content, *options):
        return self.answer("pagerank", "--input", self.file("graph", content), *options)

    def refuses(self, content, *parts):
        self.file("bad.txt", content)
        self.assert_refused(1, ["run", "pagerank", "--input", "bad.txt"], "bad.txt", *parts)

    def test_every_form_gives_the_clean_result(self):
        forms = {
            "SNAP": "# Directed graph\r\n# From\tTo\r\n"
            + CLEAN.replace(" ", "\t").replace("\n", "\r\n"),
            "KONECT": "% asym\n" + CLEAN.replace("\n", " 0.5 1234\n"),
            "no last line end": CLEAN.strip(),
            "CR": CLEAN.replace("\n", "\r"),
            "blanks": "\n  " + CLEAN.replace(" ", "   ").replace("\n", " \n\n\t"),
            "header": "source,target\n" + CLEAN.replace(" ", ","),
            "quotes": "".join(f'"{a}";"{b}";\n' for a, b in EDGES),
            "BOM": CLEAN.encode("utf-8-sig"),
            "UTF-16": CLEAN.encode("utf-16"),
            "gzip in two members": gzip.compress(CLEAN[:7].encode())
            + gzip.compress(CLEAN[7:].encode()),
        }
        clean = self.ranks(CLEAN)
        self.assertEqual(list(clean), ["1", "20", "300", "4000"])
        for name, content in forms.items():
            with self.subTest(name):
                self.assertEqual(self.ranks(content), clean)

    def test_ids_of_every_length_come_back_whole(self):
        ids = [0, *(int("12345678901234567890"[:n]) for n in range(1, 21)), 2**64 - 1]
        self.assertEqual(list(self.ranks(edge_text(zip(ids, ids[1:])))), [str(i) for i in ids])

    def test_standard_input(self):
        piped = self.text("run", "pagerank", "--input", "-", "--output", "-", stdin=b"1 2\n2 1\n")
        self.assertEqual(piped, "1\t0.5\n2\t0.5\n")

    def test_a_bad_file_is_refused_with_its_line(self):
        self.refuses("", "no edges")
        self.refuses("# only this\n", "no edges")
        self.refuses("1 2\n3\n", "line 2", "one field")
        self.refuses("1 2\n\n3 -4\n", "line 3", "'-4'")
        self.refuses(f"1 {2**64}\n", "line 1", str(2**64))
        self.refuses("1 2 3 4 5 6\n7 8 9 10 11 12 13\n", "line 2", "not an edge list")
        self.refuses(gzip.compress(CLEAN.encode())[:-9], "cut short")
        self.assert_refused(1, ["run", "pagerank", "--input", "absent"], "absent", "No such file")

    def test_the_first_bad_line_is_named_whichever_thread_meets_it(self):
        good = "123456 654321\n" * 100_000
        self.refuses(good + "7\n" + good + "8\n", "line 100001:")
