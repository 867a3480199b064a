"""A user at a laptop or a phone, whose steps are counted."""

LAPTOP = {"width": 1366, "height": 768, "timezone_id": "UTC"}
PHONE = {"width": 360, "height": 740, "has_touch": True, "is_mobile": True}


class User:
    """A click or a filled field is one step. None waits for the page to calculate."""

    def __init__(self, new_page, device):
        self.page = new_page(**device, permissions=["clipboard-read", "clipboard-write"])
        self.touch, self.steps = "has_touch" in device, 0
        self.page.goto("/")

    def fill(self, label, text, within=None):
        self.steps += 1
        self.page.wait_for_load_state()
        (within or self.page).get_by_role("textbox", name=label, exact=True).fill(str(text))

    def press(self, role, name):
        self.steps += 1
        control = self.page.get_by_role(role, name=name, exact=True)
        control.tap() if self.touch else control.click()
