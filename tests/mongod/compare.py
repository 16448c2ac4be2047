"""Asks docpeek and a mongod on loopback the same random questions.

scripts/compare-mongod runs it. Usage: compare.py DOCPEEK PORT ROUNDS SEED
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, List, Optional

import bson
import pymongo
from bson import json_util

from random_queries import Document
from random_stages import StageGenerator

# The documents as canonical Extended JSON, or None for an error.
Answer = Optional[List[str]]

QUESTIONS_PER_ROUND = 50

# A computed date may lie outside the range of Python's own.
ANY_DATE: Any = bson.CodecOptions(
    datetime_conversion=bson.DatetimeConversion.DATETIME_AUTO)


def text_of(value: Any) -> str:
    return str(json_util.dumps(
        value, json_options=json_util.CANONICAL_JSON_OPTIONS))


def ask_mongod(collection: Any, question: Document) -> Answer:
    verb = "aggregate" if "pipeline" in question else "find"
    batch = {"batchSize": 10**6}
    command = {verb: collection.name, **question,
               **({"cursor": batch} if verb == "aggregate" else batch)}
    try:
        reply = collection.database.command(command, codec_options=ANY_DATE)
    except pymongo.errors.OperationFailure:
        return None
    return [text_of(result) for result in reply["cursor"]["firstBatch"]]


def ask_docpeek(command: str, dump: bytes, question: Document) -> Answer:
    if "pipeline" in question:
        arguments = ["aggregate", text_of(question["pipeline"])]
    else:
        arguments = ["find", text_of(question.get("filter", {})),
                     "--project", text_of(question.get("projection", {})),
                     "--sort", text_of(question.get("sort", {}))]
    with tempfile.TemporaryDirectory() as folder:
        # A join finds the collection by its file's name.
        file = Path(folder, "documents.bson")
        file.write_bytes(dump)
        done = subprocess.run([command, *arguments, "--to", "bson", file],
                              capture_output=True, check=False)
    if done.returncode not in (0, 1, 2):
        return [f"exit status {done.returncode}"]
    if done.returncode != 0:
        return None
    return list(map(text_of, bson.decode_all(done.stdout, ANY_DATE)))


def random_question(make: StageGenerator) -> Document:
    choices: List[Callable[[], Document]] = [
        lambda: {"filter": make.filter()},
        lambda: {"filter": {"$jsonSchema": make.schema()}},
        lambda: {"sort": make.sort()},
        lambda: {"projection": make.projection()},
        make.positional,
        lambda: {"pipeline": make.pipeline()},
        *[lambda: {"pipeline": [{"$project": {"r": make.operator()}}]}] * 5,
        *[lambda: {"pipeline": make.stages()}] * 7,
    ]
    question: Document = make.one_of(choices)()
    return question


def differs(command: str, collection: Any, documents: List[Document],
            question: Document) -> Optional[str]:
    """Loads the documents, and returns both answers if they differ."""
    collection.delete_many({})
    collection.insert_many(documents)
    dump = b"".join(map(bson.encode, documents))
    theirs = ask_mongod(collection, question)
    ours = ask_docpeek(command, dump, question)
    if ours == theirs:
        return None
    return f"  mongod:  {theirs}\n  docpeek: {ours}"


def report(command: str, collection: Any, documents: List[Document],
           question: Document) -> None:
    """Prints a difference, with as few documents as show it."""
    for i in reversed(range(len(documents))):
        fewer = documents[:i] + documents[i + 1:]
        if fewer and differs(command, collection, fewer, question):
            documents = fewer
    print(text_of(question), "  on " + text_of(documents),
          differs(command, collection, documents, question),
          sep="\n", flush=True)


def main(command: str, port: str, rounds: str, seed: str) -> int:
    client: Any = pymongo.MongoClient(
        "127.0.0.1", int(port), serverSelectionTimeoutMS=10000)
    collection = client.test.documents
    make = StageGenerator(int(seed))
    differences = 0
    for _ in range(int(rounds)):
        documents = make.documents(make.one_of([1, 4, 30]))
        for _ in range(QUESTIONS_PER_ROUND):
            question = random_question(make)
            if differs(command, collection, documents, question):
                differences += 1
                report(command, collection, documents, question)
    print(differences, "differences in", int(rounds) * QUESTIONS_PER_ROUND,
          "questions")
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
