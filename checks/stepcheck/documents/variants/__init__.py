"""The fair ways to take one link: its readings, with facts put in and under conditions."""
