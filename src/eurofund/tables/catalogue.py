"""Every input table, by its key under `inputs` in the parameters."""

from eurofund.errors import InputError
from eurofund.tables import (
    asset_schemas,
    ifrs17_schemas,
    liability_schemas,
    market_schemas,
    monitoring_schemas,
    proxy_schemas,
)
from eurofund.tables.schema import Schema

_MODULES = (
    *(market_schemas, liability_schemas, asset_schemas),
    *(ifrs17_schemas, proxy_schemas, monitoring_schemas),
)
SCHEMAS = {
    schema.name: schema
    for module in _MODULES
    for schema in vars(module).values()
    if isinstance(schema, Schema)
}


def schema_of(table: str) -> Schema:
    if table not in SCHEMAS:
        raise InputError(f"There is no table {table!r}. Use one of: {', '.join(SCHEMAS)}.")
    return SCHEMAS[table]
