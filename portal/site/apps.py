from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "portal.site"
    verbose_name = "Site"
