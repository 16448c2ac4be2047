"""Eight everyday questions about the orders, in each reader's language."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    """In the SQL, `{orders}` and `{customers}` are files, and `{at}` a date."""

    pipeline: str
    # The fields of a result that are compared. The SQL's columns have these names.
    compared: tuple[str, ...]
    sql: str
    # Where DuckDB's dialect differs.
    clickhouse_sql: str | None = None
    # The only fields that the question reads, or none if it gives whole orders.
    reads: tuple[str, ...] = ()


COUNT = "{$count: 'n'}"
BY_KEY = "{$sort: {_id: 1}}"
TOP_TEN = "{$sort: {sum: -1}}, {$limit: 10}"


def sum_by(key: str, value: str = "'$total'") -> str:
    return f"{{$group: {{_id: {key}, sum: {{$sum: {value}}}}}}}"


def stages(*each: str) -> str:
    return f"[{', '.join(each)}]"


QUESTIONS = {
    "filter": Question(
        stages("{$match: {status: 'paid', total: {$gt: 1500}}}", COUNT),
        compared=("n",),
        sql="SELECT count(*) AS n FROM {orders} WHERE status = 'paid' AND total > 1500",
        reads=("status", "total"),
    ),
    "array filter": Question(
        stages("{$match: {'items.sku': 'SKU-0007'}}", COUNT),
        compared=("n",),
        sql="SELECT count(*) AS n FROM {orders}"
        " WHERE list_contains([item.sku FOR item IN items], 'SKU-0007')",
        clickhouse_sql="SELECT count(*) AS n FROM {orders}"
        " WHERE has(items.sku, 'SKU-0007')",
        reads=("items",),
    ),
    "pattern": Question(
        stages("{$match: {contact: /77+7@/}}", COUNT),
        compared=("n",),
        sql="SELECT count(*) AS n FROM {orders} WHERE regexp_matches(contact, '77+7@')",
        clickhouse_sql="SELECT count(*) AS n FROM {orders}"
        " WHERE match(contact, '77+7@')",
        reads=("contact",),
    ),
    "few groups": Question(
        stages(sum_by("'$status'"), BY_KEY),
        compared=("_id", "sum"),
        sql="SELECT status AS _id, sum(total) AS sum FROM {orders}"
        " GROUP BY 1 ORDER BY 1",
        reads=("status", "total"),
    ),
    "by month": Question(
        stages(sum_by("{$dateToString: {format: '%Y-%m', date: '$at'}}"), BY_KEY),
        compared=("_id", "sum"),
        sql="SELECT strftime({at}, '%Y-%m') AS _id, sum(total) AS sum FROM {orders}"
        " GROUP BY 1 ORDER BY 1",
        clickhouse_sql="SELECT formatDateTime({at}, '%Y-%m') AS _id, sum(total) AS sum"
        " FROM {orders} GROUP BY 1 ORDER BY 1",
        reads=("at", "total"),
    ),
    "many groups": Question(
        stages(sum_by("'$contact'"), TOP_TEN),
        compared=("_id", "sum"),
        sql="SELECT contact AS _id, sum(total) AS sum FROM {orders}"
        " GROUP BY 1 ORDER BY 2 DESC LIMIT 10",
        reads=("contact", "total"),
    ),
    "unwind": Question(
        stages(
            "{$unwind: '$items'}",
            sum_by("'$items.sku'", "{$multiply: ['$items.qty', '$items.price']}"),
            TOP_TEN,
        ),
        compared=("_id", "sum"),
        sql="SELECT item.sku AS _id, sum(item.qty * item.price) AS sum"
        " FROM (SELECT unnest(items) AS item FROM {orders})"
        " GROUP BY 1 ORDER BY 2 DESC LIMIT 10",
        clickhouse_sql="SELECT item.sku AS _id, sum(item.qty * item.price) AS sum"
        " FROM {orders} ARRAY JOIN items AS item GROUP BY 1 ORDER BY 2 DESC LIMIT 10",
        reads=("items",),
    ),
    "top 10": Question(
        stages("{$sort: {total: -1}}", "{$limit: 10}"),
        compared=("no", "contact", "total"),
        sql="SELECT * FROM {orders} ORDER BY total DESC, no LIMIT 10",
    ),
}

FULL_SORT = "{$sort: {total: -1}}"

JOIN = Question(
    stages(
        "{$lookup: {from: 'customers', localField: 'customer', foreignField: '_id',"
        " as: 'c'}}",
        "{$unwind: '$c'}", sum_by("'$c.address.country'"), BY_KEY,
    ),
    compared=("_id", "sum"),
    sql="SELECT c.address.country AS _id, sum(total) AS sum FROM {orders} o"
    " JOIN {customers} c ON o.customer = c._id GROUP BY 1 ORDER BY 1",
    reads=("customer", "total"),
)
