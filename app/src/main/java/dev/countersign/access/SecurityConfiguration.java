package dev.countersign.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.ApiError;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.graphql.server.WebGraphQlInterceptor;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.web.SecurityFilterChain;

/** Every route needs a bearer token, but for health checks, and webhooks, which are signed. */
@Configuration(proxyBeanMethods = false)
class SecurityConfiguration {
    @Bean
    SecurityFilterChain routes(HttpSecurity http, BearerTokens tokens) {
        return http.authorizeHttpRequests(routes -> routes
                        // The request was authorized when it came in.
                        .dispatcherTypeMatchers(DispatcherType.ASYNC, DispatcherType.ERROR)
                        .permitAll()
                        .requestMatchers("/actuator/health/**", "/webhooks/*")
                        .permitAll()
                        .anyRequest()
                        .authenticated())
                .oauth2ResourceServer(server -> server.authenticationManagerResolver(request -> tokens)
                        .authenticationEntryPoint(SecurityConfiguration::challenge))
                .exceptionHandling(errors -> errors.authenticationEntryPoint(SecurityConfiguration::challenge))
                .sessionManagement(sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                // No route takes a cookie, so there is nothing for another site to forge.
                .csrf(AbstractHttpConfigurer::disable)
                .logout(AbstractHttpConfigurer::disable)
                .build();
    }

    /** Controllers take the caller as {@code @ContextValue Caller caller}. */
    @Bean
    WebGraphQlInterceptor callerInContext() {
        return (request, chain) -> {
            Object caller = requireNonNull(
                    requireNonNull(SecurityContextHolder.getContext().getAuthentication())
                            .getPrincipal());
            request.configureExecutionInput((input, builder) ->
                    builder.graphQLContext(Map.of("caller", caller)).build());
            return chain.next(request);
        };
    }

    private static void challenge(
            HttpServletRequest request, HttpServletResponse response, AuthenticationException fault)
            throws IOException {
        boolean sentToken = fault instanceof OAuth2AuthenticationException;
        response.setHeader(HttpHeaders.WWW_AUTHENTICATE, sentToken ? "Bearer error=\"invalid_token\"" : "Bearer");
        ApiError.send(
                response,
                HttpStatus.UNAUTHORIZED,
                sentToken
                        ? "The token is unknown, expired or revoked."
                        : "Send an access token in the header \"Authorization: Bearer TOKEN\".");
    }
}
