// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The buses of a Raspberry Pi's header, with a recorder in place of the pins.
 *
 * /sys/kernel/debug/fake_pi has one line for each event, which starts with its time in
 * nanoseconds. Any write empties it.
 *
 *   gpio LINE LEVEL
 *   spi HERTZ MODE HEX
 *   i2c ADDRESS HEX
 *   pwm CHANNEL PERIOD DUTY ENABLED INVERSED
 *   backlight BRIGHTNESS
 *
 * The module parameter `closed` has a bit for each input. It closes a switch that pulls the line
 * against its pull-up or pull-down.
 */

#include <linux/backlight.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/spi/spi.h>
#include <linux/version.h>
#include <linux/vmalloc.h>

#define RECORD_SIZE (32 << 20)
#define GPIO_LINES 54
#define HEADER_LINES 28
#define PWM_CHANNELS 2
#define I2C_HERTZ 100000

static int i2c_address = 0x3c;
module_param(i2c_address, int, 0644);
MODULE_PARM_DESC(i2c_address, "The only address that acknowledges");

/* At this address, reads return the last byte written, as on a PCF8574. */
#define EXPANDER_ADDRESS 0x27
#define EXPANDER_AT_POWER_UP 0xff
static u8 expander_pins = EXPANDER_AT_POWER_UP;

static DEFINE_MUTEX(record_lock);
static char *record;
static size_t recorded;

static __printf(3, 4) void record_event(const u8 *bytes, size_t count, const char *format, ...)
{
	char event[96];
	va_list values;

	va_start(values, format);
	vsnprintf(event, sizeof(event), format, values);
	va_end(values);

	mutex_lock(&record_lock);
	if (!WARN_ON_ONCE(recorded + 2 * sizeof(event) + 2 * count > RECORD_SIZE)) {
		char *end = record + recorded;

		end += sprintf(end, "%llu %s", ktime_get_ns(), event);
		end = bin2hex(end, bytes, count);
		*end++ = '\n';
		recorded = end - record;
	}
	mutex_unlock(&record_lock);
}

static ssize_t record_read(struct file *file, char __user *to, size_t count, loff_t *position)
{
	ssize_t result;

	mutex_lock(&record_lock);
	result = simple_read_from_buffer(to, count, position, record, recorded);
	mutex_unlock(&record_lock);
	return result;
}

static ssize_t record_empty(struct file *file, const char __user *from, size_t count,
			    loff_t *position)
{
	mutex_lock(&record_lock);
	recorded = 0;
	expander_pins = EXPANDER_AT_POWER_UP;
	mutex_unlock(&record_lock);
	return count;
}

static const struct file_operations record_file = {
	.owner = THIS_MODULE,
	.read = record_read,
	.write = record_empty,
};

static void take_wire_time(u64 bits, u32 hertz)
{
	fsleep(DIV_ROUND_UP_ULL(bits * USEC_PER_SEC, hertz));
}

/* As on a Pi, the lines of one call change one by one, and a released line keeps its level. */
static DECLARE_BITMAP(levels, GPIO_LINES);

/* An input is low unless its user asks for a pull. */
static unsigned long inputs, pulled_up, pulled_down, closed;
static int first_irq;

static int line_get(struct gpio_chip *chip, unsigned int line)
{
	if (test_bit(line, &inputs))
		return test_bit(line, test_bit(line, &closed) ? &pulled_down : &pulled_up);
	return test_bit(line, levels);
}

static int line_drive(struct gpio_chip *chip, unsigned int line, int level)
{
	clear_bit(line, &inputs);
	assign_bit(line, levels, level);
	record_event(NULL, 0, "gpio %u %d", line, !!level);
	return 0;
}

static void line_set(struct gpio_chip *chip, unsigned int line, int level)
{
	if (line_get(chip, line) != !!level)
		line_drive(chip, line, level);
}

static int line_listen(struct gpio_chip *chip, unsigned int line)
{
	set_bit(line, &inputs);
	return 0;
}

static int line_configure(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	enum pin_config_param pull = pinconf_to_config_param(config);

	if (pull != PIN_CONFIG_BIAS_PULL_UP && pull != PIN_CONFIG_BIAS_PULL_DOWN)
		return -ENOTSUPP;
	assign_bit(line, &pulled_up, pull == PIN_CONFIG_BIAS_PULL_UP);
	assign_bit(line, &pulled_down, pull == PIN_CONFIG_BIAS_PULL_DOWN);
	return 0;
}

static int line_irq(struct gpio_chip *chip, unsigned int line)
{
	return line < HEADER_LINES ? first_irq + line : -ENXIO;
}

static int move_switches(const char *value, const struct kernel_param *parameter)
{
	unsigned long moved = closed;
	int line, error = param_set_ulong(value, parameter);

	moved = (moved ^ closed) & inputs;
	for_each_set_bit(line, &moved, HEADER_LINES)
		handle_nested_irq(first_irq + line);
	return error;
}

static const struct kernel_param_ops switches = { .set = move_switches, .get = param_get_ulong };
module_param_cb(closed, &switches, &closed, 0644);

static int add_gpio(struct device *board)
{
	static struct gpio_chip chip = {
		.label = "pinctrl-bcm2835",
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = GPIO_LINES,
		.can_sleep = true,
		.get = line_get,
		.set = line_set,
		.direction_output = line_drive,
		.direction_input = line_listen,
		.set_config = line_configure,
		.to_irq = line_irq,
	};
	int irq;

	first_irq = devm_irq_alloc_descs(board, -1, 1, HEADER_LINES, NUMA_NO_NODE);
	if (first_irq < 0)
		return first_irq;
	for (irq = first_irq; irq < first_irq + HEADER_LINES; irq++) {
		irq_set_chip(irq, &dummy_irq_chip);
		irq_set_nested_thread(irq, true);
		irq_clear_status_flags(irq, IRQ_NOREQUEST);
	}

	chip.parent = board;
	return devm_gpiochip_add_data(board, &chip, NULL);
}

static int spi_send(struct spi_controller *bus, struct spi_device *device,
		    struct spi_transfer *transfer)
{
	/* A write with no receive buffer can end too soon on a Pi 5. */
	if (!transfer->tx_buf || WARN_ON_ONCE(!transfer->rx_buf))
		return -EINVAL;
	record_event(transfer->tx_buf, transfer->len, "spi %u %u ", transfer->speed_hz,
		     device->mode);
	take_wire_time(8 * transfer->len, transfer->speed_hz);
	return 0;
}

static int add_spi(struct device *board)
{
	/* A name that spidev binds to, and a clock that breaks every module's limit if left. */
	struct spi_board_info device = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	struct spi_controller *bus = __devm_spi_alloc_controller(board, 0, false);
	int error;

	if (!bus)
		return -ENOMEM;
	bus->bus_num = 0;
	bus->num_chipselect = 1;
	bus->mode_bits = SPI_CPOL | SPI_CPHA;
	bus->bits_per_word_mask = SPI_BPW_MASK(8);
	bus->transfer_one = spi_send;
	error = devm_spi_register_controller(board, bus);
	if (error)
		return error;
	return spi_new_device(bus, &device) ? 0 : -ENODEV;
}

static int i2c_send(struct i2c_adapter *bus, struct i2c_msg *messages, int count)
{
	struct i2c_msg *message;

	for (message = messages; message < messages + count; message++) {
		bool is_read = message->flags & I2C_M_RD;

		if (message->addr != i2c_address || (is_read && i2c_address != EXPANDER_ADDRESS))
			return -EREMOTEIO;
		if (is_read) {
			memset(message->buf, expander_pins, message->len);
			continue;
		}
		if (message->len)
			expander_pins = message->buf[message->len - 1];
		record_event(message->buf, message->len, "i2c %u ", message->addr);
		/* Start, the address and the bytes with an acknowledge each, and stop. */
		take_wire_time(1 + 9 * (1 + message->len) + 1, I2C_HERTZ);
	}
	return count;
}

static u32 i2c_abilities(struct i2c_adapter *bus)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static void remove_i2c(void *bus)
{
	i2c_del_adapter(bus);
}

static int add_i2c(struct device *board)
{
	static const struct i2c_algorithm algorithm = {
		.master_xfer = i2c_send,
		.functionality = i2c_abilities,
	};
	static struct i2c_adapter bus = {
		.name = KBUILD_MODNAME,
		.owner = THIS_MODULE,
		.algo = &algorithm,
		.nr = 1,
	};

	bus.dev.parent = board;
	return i2c_add_numbered_adapter(&bus) ?: devm_add_action_or_reset(board, remove_i2c, &bus);
}

static int pwm_record(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	record_event(NULL, 0, "pwm %u %llu %llu %d %d", pwm->hwpwm, state->period,
		     state->duty_cycle, state->enabled, state->polarity == PWM_POLARITY_INVERSED);
	return 0;
}

static int add_pwm(struct device *board)
{
	static const struct pwm_ops operations = { .apply = pwm_record };
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 9, 0)
	struct pwm_chip *chip = devm_kzalloc(board, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;
	chip->dev = board;
	chip->npwm = PWM_CHANNELS;
#else
	struct pwm_chip *chip = devm_pwmchip_alloc(board, PWM_CHANNELS, 0);

	if (IS_ERR(chip))
		return PTR_ERR(chip);
#endif
	chip->ops = &operations;
	return devm_pwmchip_add(board, chip);
}

static int backlight_record(struct backlight_device *light)
{
	record_event(NULL, 0, "backlight %d", backlight_get_brightness(light));
	return 0;
}

static int add_backlight(struct device *board)
{
	static const struct backlight_ops operations = { .update_status = backlight_record };
	struct backlight_properties properties = { .type = BACKLIGHT_RAW, .max_brightness = 200 };

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(board, "lamp", board, NULL,
							      &operations, &properties));
}

static int probe(struct platform_device *device)
{
	struct device *board = &device->dev;

	return add_gpio(board) ?: add_spi(board) ?: add_i2c(board) ?: add_pwm(board) ?:
	       add_backlight(board);
}

static struct platform_driver driver = { .driver.name = KBUILD_MODNAME };
static struct platform_device *device;
static struct dentry *record_entry;

static int __init fake_pi_init(void)
{
	record = vmalloc(RECORD_SIZE);
	if (!record)
		return -ENOMEM;
	device = platform_create_bundle(&driver, probe, NULL, 0, NULL, 0);
	if (IS_ERR(device)) {
		vfree(record);
		return PTR_ERR(device);
	}
	record_entry = debugfs_create_file(KBUILD_MODNAME, 0600, NULL, NULL, &record_file);
	return 0;
}
module_init(fake_pi_init);

static void __exit fake_pi_exit(void)
{
	debugfs_remove(record_entry);
	platform_device_unregister(device);
	platform_driver_unregister(&driver);
	vfree(record);
}
module_exit(fake_pi_exit);

MODULE_DESCRIPTION("The buses of a Raspberry Pi's header, recorded");
MODULE_LICENSE("Dual MIT/GPL");
