"""`railmend schema`: the JSON Schema of a file format, or the API's description."""

import argparse
import json

from pydantic import BaseModel

from app.cli.console import Commands
from app.lineplan.case import LinePlanCase
from app.lineplan.result import LinePlanResult
from app.metro.case import MetroCase
from app.metro.result import MetroResult
from app.platforming.case import StationCase
from app.platforming.result import Front
from app.railway.case import Case
from app.railway.plan import Plan

MODELS: dict[str, type[BaseModel]] = {
    "case": Case,
    "plan": Plan,
    "station": StationCase,
    "station-front": Front,
    "metro": MetroCase,
    "metro-result": MetroResult,
    "lineplan-case": LinePlanCase,
    "lineplan-result": LinePlanResult,
}


def register(commands: Commands) -> None:
    parser = commands.add_parser("schema", help="print the JSON Schema of a file format, or the API's OpenAPI file")
    parser.add_argument("format", choices=[*MODELS, "openapi"], nargs="?", default="case")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if options.format == "openapi":
        from app.api.application import create_app

        print(json.dumps(create_app(None).state.description(), indent=1))
        return 0
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | MODELS[options.format].model_json_schema()
    print(json.dumps(schema, indent=2))
    return 0
