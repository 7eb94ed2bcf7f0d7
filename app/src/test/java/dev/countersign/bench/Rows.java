package dev.countersign.bench;

import dev.countersign.platform.StoredJson;
import java.io.IOException;
import java.io.StringReader;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.postgresql.PGConnection;

/** One organization's rows on their way to COPY. Tables are written in the order of their first rows, under every constraint. */
final class Rows {
    private final Database database;
    private final UUID organization;
    private final Map<String, StringBuilder> tables = new LinkedHashMap<>();
    private final Set<String> blobs = new HashSet<>();

    Rows(Database database, UUID organization) {
        this.database = database;
        this.organization = organization;
    }

    void add(String table, String columns, Object... values) {
        StringBuilder csv =
                tables.computeIfAbsent(table + " (organization_id, " + columns + ")", any -> new StringBuilder());
        csv.append(organization);
        for (Object value : values) {
            csv.append(',');
            if (value != null) {
                csv.append('"').append(text(value).replace("\"", "\"\"")).append('"');
            }
        }
        csv.append('\n');
    }

    /** Returns its hash. */
    String blob(Object value) {
        String hash = StoredJson.digest(value);
        if (blobs.add(hash)) {
            add("blobs", "hash, content", hash, StoredJson.pack(value));
        }
        return hash;
    }

    void flush() throws SQLException, IOException {
        for (Map.Entry<String, StringBuilder> table : tables.entrySet()) {
            database.connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn(
                            "copy " + table.getKey() + " from stdin (format csv)",
                            new StringReader(table.getValue().toString()));
            table.getValue().setLength(0);
        }
    }

    private static String text(Object value) {
        if (value instanceof byte[] bytes) {
            return "\\x" + HexFormat.of().formatHex(bytes);
        }
        return value instanceof List<?> list ? list.toString().replace('[', '{').replace(']', '}') : value.toString();
    }
}
