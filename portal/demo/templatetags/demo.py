from django import template

from portal.demo import people

register = template.Library()


@register.simple_tag
def demo_sign_ins() -> dict[str, object]:
    return {"password": people.PASSWORD, "first": people.FIRST_OF_EACH_ROLE, "everyone": people.SIGN_INS}
