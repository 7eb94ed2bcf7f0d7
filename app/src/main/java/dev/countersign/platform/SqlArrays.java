package dev.countersign.platform;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collection;
import java.util.UUID;
import org.jooq.BindingGetResultSetContext;
import org.jooq.BindingSetStatementContext;
import org.jooq.Condition;
import org.jooq.Converter;
import org.jooq.Converters;
import org.jooq.DataType;
import org.jooq.Field;
import org.jooq.impl.AbstractBinding;
import org.jooq.impl.DSL;
import org.jooq.impl.SQLDataType;

/**
 * Many values as one parameter, so that a statement's text and plan do not depend on how many there are. jOOQ's own
 * arrays travel as text with a cast, which PostgreSQL parses again for every row that it filters.
 */
public final class SqlArrays {
    private static final DataType<Object> UUIDS = arrayOf("uuid");
    private static final DataType<Object> TEXTS = arrayOf("text");
    private static final DataType<Object> LONGS = arrayOf("int8");
    private static final DataType<Object> BYTES = arrayOf("bytea");

    private SqlArrays() {}

    public static Condition among(Field<UUID> column, Collection<UUID> keys) {
        return DSL.condition("{0} = any({1})", column, uuids(keys));
    }

    public static Condition amongTexts(Field<String> column, Collection<String> texts) {
        return DSL.condition("{0} = any({1})", column, texts(texts));
    }

    public static Field<Object> uuids(Collection<UUID> values) {
        return DSL.val(values.toArray(UUID[]::new), UUIDS);
    }

    /** Each value as its text, for the statement to cast. Nulls stay null. */
    public static Field<Object> texts(Collection<?> values) {
        return DSL.val(
                values.stream()
                        .map(value -> value == null ? null : value.toString())
                        .toArray(String[]::new),
                TEXTS);
    }

    public static Field<Object> longs(Collection<Long> values) {
        return DSL.val(values.toArray(Long[]::new), LONGS);
    }

    public static Field<Object> bytes(Collection<byte[]> values) {
        return DSL.val(values.toArray(byte[][]::new), BYTES);
    }

    private static DataType<Object> arrayOf(String type) {
        return SQLDataType.OTHER.asConvertedDataType(new AbstractBinding<Object, Object>() {
            @Override
            public Converter<Object, Object> converter() {
                return Converters.identity(Object.class);
            }

            @Override
            public void set(BindingSetStatementContext<Object> parameter) throws SQLException {
                PreparedStatement statement = parameter.statement();
                Object[] values = (Object[]) parameter.value();
                statement.setArray(parameter.index(), statement.getConnection().createArrayOf(type, values));
            }

            @Override
            public void get(BindingGetResultSetContext<Object> result) {
                throw new UnsupportedOperationException("Only ever a parameter");
            }
        });
    }
}
