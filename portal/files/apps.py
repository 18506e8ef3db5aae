from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class FilesConfig(AppConfig):
    name = "portal.files"
    verbose_name = "Files"

    def ready(self) -> None:
        autodiscover_modules("importers")
