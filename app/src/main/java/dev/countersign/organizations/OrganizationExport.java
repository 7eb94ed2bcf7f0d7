package dev.countersign.organizations;

import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.db.DefaultSchema;
import dev.countersign.platform.Frames;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jooq.Cursor;
import org.jooq.Field;
import org.jooq.JSON;
import org.jooq.Record;
import org.jooq.Table;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Writes all that an organization has stored as a ZIP archive, with a file of JSON Lines for each table. */
final class OrganizationExport {
    private static final JsonMapper JSON_LINES = JsonMapper.builder()
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
            .build();

    /** Few, since one row can hold a whole report. */
    private static final int ROWS_AT_A_TIME = 20;

    private OrganizationExport() {}

    /** Found from the schema, so that a new table cannot be forgotten. Row-level security picks the rows. */
    static void write(Tx tx, OutputStream out) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            for (Table<?> table : DefaultSchema.DEFAULT_SCHEMA.getTables()) {
                if (table.field("organization_id") != null && !table.getName().endsWith("_directory")) {
                    zip.putNextEntry(new ZipEntry(table.getName() + ".jsonl"));
                    writeTable(tx, table, zip);
                }
            }
        }
    }

    private static void writeTable(Tx tx, Table<?> table, OutputStream out) throws IOException {
        List<Field<?>> columns =
                Stream.of(table.fields()).filter(column -> !isSecret(column)).toList();
        try (Cursor<Record> rows =
                tx.sql().select(columns).from(table).fetchSize(ROWS_AT_A_TIME).fetchLazy()) {
            for (Record row : rows) {
                try (JsonGenerator json = JSON_LINES.createGenerator(out)) {
                    json.writeStartObject();
                    for (Field<?> column : columns) {
                        json.writeName(column.getName());
                        writeValue(json, column, row.get(column));
                    }
                    json.writeEndObject();
                }
                out.write('\n');
            }
        }
    }

    private static boolean isSecret(Field<?> column) {
        return column.getName().startsWith("sealed_") || column.getName().equals("token_hash");
    }

    private static void writeValue(JsonGenerator json, Field<?> column, @Nullable Object value) {
        if (value instanceof byte[] packed) {
            if (column.equals(WEBHOOK_DELIVERIES.BODY)) {
                // The one such column that we did not write ourselves, so it need not be JSON.
                json.writeString(new String(Frames.unpack(packed), UTF_8));
            } else {
                copy(JSON_LINES.createParser(StoredJson.textOf(packed)), json);
            }
        } else if (value instanceof JSON text) {
            copy(JSON_LINES.createParser(text.data()), json);
        } else {
            json.writePOJO(value);
        }
    }

    private static void copy(JsonParser from, JsonGenerator to) {
        try (from) {
            from.nextToken();
            to.copyCurrentStructure(from);
        }
    }
}
