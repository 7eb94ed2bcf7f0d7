package dev.countersign.web.pages;

import dev.countersign.identity.PageLogins;
import dev.countersign.identity.PageSessions;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.PublicUrl;
import dev.countersign.platform.secrets.RandomSecrets;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.csrf.CsrfFilter;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.security.web.csrf.CsrfTokenRepository;
import org.springframework.security.web.csrf.DefaultCsrfToken;
import org.springframework.security.web.header.writers.ReferrerPolicyHeaderWriter;

/** Pages take a cookie and no bearer token, the API the reverse. So no page can be used to call the API, nor another site to use a page. */
@Configuration(proxyBeanMethods = false)
class PageSecurity {
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    /** A form's token follows from the cookie, so that nothing is stored and no other cookie can stand in. */
    private static final class FormTokens implements CsrfTokenRepository {
        @Override
        public @Nullable CsrfToken loadToken(HttpServletRequest request) {
            return Visit.of(request).map(Visit::secret).map(FormTokens::of).orElse(null);
        }

        @Override
        public CsrfToken generateToken(HttpServletRequest request) {
            return of(RandomSecrets.next());
        }

        @Override
        public void saveToken(@Nullable CsrfToken token, HttpServletRequest request, HttpServletResponse response) {}

        private static CsrfToken of(String secret) {
            return new DefaultCsrfToken("X-CSRF-Token", "_csrf", Hashes.sha256("form:" + secret));
        }
    }

    @Bean
    @Order(1)
    SecurityFilterChain pageRoutes(
            HttpSecurity http, PageLogins logins, PageSessions sessions, Cookies cookies, PublicUrl publicUrl) {
        return http.securityMatcher("/", PageAddresses.ROOT + "**")
                .addFilterBefore(new VisitFilter(logins, sessions, cookies, publicUrl), CsrfFilter.class)
                .authorizeHttpRequests(
                        routes -> routes.dispatcherTypeMatchers(DispatcherType.ASYNC, DispatcherType.ERROR)
                                .permitAll()
                                .requestMatchers("/", PageAddresses.ROOT + "*/login/**")
                                .permitAll()
                                .anyRequest()
                                .authenticated())
                .csrf(csrf -> csrf.csrfTokenRepository(new FormTokens()))
                .exceptionHandling(errors -> errors.authenticationEntryPoint(
                                (request, response, fault) -> toLogin(request, response, ""))
                        .accessDeniedHandler((request, response, fault) -> toLogin(request, response, "&outdated")))
                .headers(headers -> headers.contentSecurityPolicy(policy -> policy.policyDirectives(POLICY))
                        .referrerPolicy(
                                referrer -> referrer.policy(ReferrerPolicyHeaderWriter.ReferrerPolicy.SAME_ORIGIN)))
                .sessionManagement(AbstractHttpConfigurer::disable)
                .securityContext(
                        context -> context.securityContextRepository(new RequestAttributeSecurityContextRepository()))
                .requestCache(AbstractHttpConfigurer::disable)
                .logout(AbstractHttpConfigurer::disable)
                .build();
    }

    private static void toLogin(HttpServletRequest request, HttpServletResponse response, String why) {
        Visit.of(request)
                .ifPresentOrElse(
                        visit -> Visit.seeOther(response, visit.login() + why),
                        () -> response.setStatus(HttpStatus.FORBIDDEN.value()));
    }
}
