"""The application, its window and menus, and the workspace that holds one open study."""
