package dev.countersign.platform.graphql;

import graphql.GraphQLContext;
import graphql.execution.CoercedVariables;
import graphql.language.StringValue;
import graphql.language.Value;
import graphql.schema.Coercing;
import graphql.schema.CoercingParseLiteralException;
import graphql.schema.CoercingParseValueException;
import graphql.schema.GraphQLScalarType;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;

/** An instant, written as in RFC 3339. */
final class TimeScalar implements Coercing<Instant, String> {
    static final GraphQLScalarType TYPE = GraphQLScalarType.newScalar()
            .name("Time")
            .coercing(new TimeScalar())
            .build();
    private static final String EXPECTED = "A time is written like \"2026-03-01T12:00:00Z\".";
    private static final int LAST_YEAR = 9999;

    @Override
    public String serialize(Object instant, GraphQLContext context, Locale locale) {
        return instant.toString();
    }

    @Override
    public Instant parseValue(Object input, GraphQLContext context, Locale locale) {
        return parse(input.toString()).orElseThrow(() -> new CoercingParseValueException(EXPECTED));
    }

    @Override
    public Instant parseLiteral(Value<?> input, CoercedVariables variables, GraphQLContext context, Locale locale) {
        return parse(input instanceof StringValue text ? String.valueOf(text.getValue()) : "")
                .orElseThrow(() -> new CoercingParseLiteralException(EXPECTED));
    }

    private static Optional<Instant> parse(String text) {
        try {
            return Optional.of(OffsetDateTime.parse(text))
                    .filter(time -> time.getYear() > 0 && time.getYear() <= LAST_YEAR)
                    .map(time -> time.toInstant().truncatedTo(ChronoUnit.MICROS));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
