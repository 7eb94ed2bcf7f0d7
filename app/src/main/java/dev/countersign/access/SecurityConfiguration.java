package dev.countersign.access;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.ApiError;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.graphql.server.WebGraphQlInterceptor;
import org.springframework.graphql.server.WebSocketGraphQlRequest;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.config.ObjectPostProcessor;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.server.resource.web.BearerTokenResolver;
import org.springframework.security.oauth2.server.resource.web.DefaultBearerTokenResolver;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.cors.CorsConfiguration;

/** Every route needs a bearer token, but for health checks and those that are marked {@link Open}. */
@Configuration(proxyBeanMethods = false)
class SecurityConfiguration {
    private static final String VALIDATE = "/api/validate";

    @Bean
    SecurityFilterChain routes(HttpSecurity http, BearerTokens tokens) {
        BearerTokenResolver sent = new DefaultBearerTokenResolver();
        return http.authorizeHttpRequests(routes -> routes
                        // The request was authorized when it came in.
                        .dispatcherTypeMatchers(DispatcherType.ASYNC, DispatcherType.ERROR)
                        .permitAll()
                        .requestMatchers(
                                "/actuator/health/**",
                                "/webhooks/*",
                                "/oauth/host-callback",
                                "/api/health",
                                "/graphiql",
                                "/assets/**",
                                VALIDATE)
                        .permitAll()
                        // Its first message brings the token.
                        .requestMatchers(request -> request.getMethod().equals("GET")
                                && request.getServletPath().equals("/graphql")
                                && "websocket".equalsIgnoreCase(request.getHeader(HttpHeaders.UPGRADE)))
                        .permitAll()
                        .anyRequest()
                        .authenticated())
                .oauth2ResourceServer(server -> server.authenticationManagerResolver(request -> tokens)
                        // A script that was written for policy-bot may send its host's token there.
                        .bearerTokenResolver(
                                request -> request.getServletPath().equals(VALIDATE) ? null : sent.resolve(request))
                        .authenticationEntryPoint(SecurityConfiguration::challenge)
                        .withObjectPostProcessor(new ObjectPostProcessor<BearerTokenAuthenticationFilter>() {
                            @Override
                            public <F extends BearerTokenAuthenticationFilter> F postProcess(F filter) {
                                // The default rethrows when a provider cannot be reached, which would be an internal
                                // error.
                                filter.setAuthenticationFailureHandler(SecurityConfiguration::challenge);
                                return filter;
                            }
                        }))
                .cors(cors -> cors.configurationSource(request -> anyOrigin()))
                .exceptionHandling(errors -> errors.authenticationEntryPoint(SecurityConfiguration::challenge))
                .sessionManagement(sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                // The pages have a chain of their own. No route here takes a cookie, so there is nothing for another
                // site to forge.
                .csrf(AbstractHttpConfigurer::disable)
                .logout(AbstractHttpConfigurer::disable)
                .build();
    }

    /** Controllers take the caller as {@code @ContextValue Caller caller}, and its IP address as {@code remoteAddress}. */
    @Bean
    WebGraphQlInterceptor callerInContext() {
        return (request, chain) -> {
            // A subscription is authenticated for each event.
            if (request instanceof WebSocketGraphQlRequest) {
                return chain.next(request);
            }
            Object caller = requireNonNull(
                    requireNonNull(SecurityContextHolder.getContext().getAuthentication())
                            .getPrincipal());
            String address = Optional.ofNullable(request.getRemoteAddress())
                    .map(InetSocketAddress::getAddress)
                    .map(InetAddress::getHostAddress)
                    .orElse("");
            request.configureExecutionInput(
                    (input, builder) -> builder.graphQLContext(Map.of("caller", caller, "remoteAddress", address))
                            .build());
            return chain.next(request);
        };
    }

    /** Which origins may really call depends on the organization, so that is checked once the caller is known. */
    private static CorsConfiguration anyOrigin() {
        CorsConfiguration cors = new CorsConfiguration();
        cors.addAllowedOriginPattern(CorsConfiguration.ALL);
        cors.setAllowedMethods(List.of("GET", "POST"));
        cors.addAllowedHeader(CorsConfiguration.ALL);
        cors.setExposedHeaders(List.of(HttpHeaders.RETRY_AFTER, HttpHeaders.WWW_AUTHENTICATE));
        cors.setMaxAge(Duration.ofHours(1));
        return cors;
    }

    private static void challenge(
            HttpServletRequest request, HttpServletResponse response, AuthenticationException fault)
            throws IOException {
        if (fault instanceof AuthenticationServiceException) {
            response.setHeader(HttpHeaders.RETRY_AFTER, "30");
            ApiError.send(
                    response,
                    HttpStatus.SERVICE_UNAVAILABLE,
                    "The token cannot be checked at the moment, since its issuer cannot be asked.");
            return;
        }
        boolean sentToken = fault instanceof OAuth2AuthenticationException;
        response.setHeader(HttpHeaders.WWW_AUTHENTICATE, sentToken ? "Bearer error=\"invalid_token\"" : "Bearer");
        if (request.getServletPath().startsWith("/api/simulate/")) {
            // Scripts that were written for policy-bot expect its shape.
            ApiError.sendJson(
                    response,
                    HttpStatus.UNAUTHORIZED,
                    Map.of("error", sentToken ? String.valueOf(fault.getMessage()) : "missing token"));
            return;
        }
        ApiError.send(
                response,
                HttpStatus.UNAUTHORIZED,
                sentToken
                        ? String.valueOf(fault.getMessage())
                        : "Send an access token in the header \"Authorization: Bearer TOKEN\".");
    }
}
